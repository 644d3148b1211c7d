using FixtureMesh.Domain;

namespace FixtureMesh.Wording.Warnings;

/// <summary>The probability of several aircraft is their mean, which can hide one that is likely to fail.</summary>
public static class ConformanceWarnings
{
    /// <summary>Null unless an aircraft falls short of the confidence on its own draws.</summary>
    public static string? Shortfall(V1.Conformance? test, Assurance? assurance) =>
        test?.Weakest is { Count: > 0 } weakest && weakest.Conforming < assurance?.Confidence * weakest.Count
            ? $"on {weakest.Sample} alone its probability is only about {100 * weakest.Conforming / weakest.Count}%"
            : null;

    /// <summary>The same for the searched aircraft, or else the held-out ones.</summary>
    internal static string? Shortfall(V1.Findings? findings, Assurance? assurance) =>
        Shortfall(findings?.Conformance, assurance) ?? Shortfall(findings?.HoldOut?.Conformance, assurance);

    internal static IEnumerable<string> Of(Subject subject) =>
        from test in new[] { subject.Findings?.Conformance, subject.Findings?.HoldOut?.Conformance }
        let shortfall = Shortfall(test, subject.Target.Assurance)
        where shortfall is not null
        select $"the layout was tested on the mean of several aircraft, but {shortfall}; judge each aircraft alone "
            + "before you fasten it";
}
