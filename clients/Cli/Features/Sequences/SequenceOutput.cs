using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Features.Sequences;

/// <summary>What a result with elastic fasteners adds. Only its measures have a peak force.</summary>
internal static class SequenceOutput
{
    public static void WriteSequence(this Utf8JsonWriter json, IEnumerable<string> steps, Measures? measures)
    {
        if (measures is { HasPeakContactForce: true })
            json.WriteStrings("sequence", steps);
    }

    public static IEnumerable<(string, string)> Facts(IReadOnlyCollection<string> steps) =>
        steps.Count > 0 ? [("Sequence", $"{string.Join(",", steps)} ({Words.Count(steps.Count, "step")})")] : [];

    /// <summary>Follows the contact force after the last step.</summary>
    public static string PeakClause(Measures measures) =>
        measures.HasPeakContactForce ? $" at the end, and {measures.PeakContactForce:F1} N in any step" : "";
}
