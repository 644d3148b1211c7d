using FixtureMesh.Hosting.Calls;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Measuring;

/// <summary>A sample of a call, whichever of its two forms it came in.</summary>
/// <param name="Field">The path to its gaps in the request, such as "samples[0].measured".</param>
internal sealed record SentSample(string Name, MeasuredSample Survey, string Field)
{
    public static SentSample[] AllOf(ReplaceGapsRequest request) => [.. request.Samples.Select(Of)];

    /// <summary>The fasteners that were in place for a request's gaps, and the field that names them.</summary>
    public static (IList<string> Holes, string Field) FastenersOf(ReplaceGapsRequest request)
    {
        if (AllOf(request) is not [SentSample first, .. SentSample[] others])
            return (request.MeasuredWith, "measured_with");
        Refusal.Unless(request.MeasuredWith.Count == 0, "measured_with", "belongs in each sample's 'measured'");
        foreach (SentSample other in others)
        {
            Refusal.Unless(
                other.Survey.MeasuredWith.Equals(first.Survey.MeasuredWith),
                $"{other.Field}.measured_with",
                "must list the same fasteners as the first sample, in the same order");
        }

        return (first.Survey.MeasuredWith, $"{first.Field}.measured_with");
    }

    private static SentSample Of(GapSample sample, int index)
    {
        if (sample.Measured is null)
            return new(sample.Name, new() { Gaps = { sample.Gaps }, Scans = { sample.Scans } }, $"samples[{index}]");
        string field = $"samples[{index}].measured";
        Refusal.Unless(
            sample.Gaps.Count + sample.Scans.Count == 0, field, "give the gaps or scans in here, and not beside it");
        Refusal.Unless(sample.Measured.GapUnit.Length > 0, $"{field}.gap_unit", "is required, such as mm or inch");
        return new(sample.Name, sample.Measured, field);
    }
}
