namespace FixtureMesh.Wording.Warnings;

/// <summary>The probability of several aircraft is their mean, which can hide one that is likely to fail.</summary>
internal static class ConformanceWarnings
{
    public static IEnumerable<string> Of(Subject subject) =>
        from test in new[] { subject.Findings?.Conformance, subject.Findings?.HoldOut?.Conformance }
        where test is { Weakest: not null, Draws: not null } && subject.Target.Assurance is not null
        let weakest = test.Weakest
        where weakest.Conforming < subject.Target.Assurance!.Confidence * weakest.Count
        select $"the probability is the mean over {test.Draws.Samples:N0} aircraft; on {weakest.Sample} the layout "
            + $"holds in only {weakest.Conforming:N0} of {Words.Count(weakest.Count, "simulation")}, so judge an "
            + "aircraft alone before you fasten it";
}
