using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;

namespace FixtureMesh.Checking;

/// <summary>What was understood of a joint that is stored, and what looks wrong, for the tool and the page.</summary>
internal sealed record JointCheck(JointDraft Draft, string ModelId, JointSurvey Survey, ZoneSurvey Zone)
{
    private const int MostNamed = 8;

    private Joint Joint => Draft.Joint;

    public static async Task<JointCheck> TakeAsync(
        FixtureMeshClient client, string modelId, JointDraft draft, CancellationToken cancellation) =>
        new(draft, modelId, await JointSurvey.TakeAsync(client, modelId, draft, cancellation), new ZoneSurvey(draft));

    public IEnumerable<string> Warnings() => [.. Draft.Warnings, .. Draft.Measurements.Warnings(), .. Survey.Doubts()];

    public IEnumerable<(string Label, string Text)> Facts() =>
    [
        ("Joint", $"{Joint.Name}, read in {Draft.UnitNames} and shown here in mm, N"),
        ("Zone", $"{Words.Count(Joint.Nodes.Count, "node")} over {Survey.Width:G6} × {Survey.Height:G6} mm, "
            + $"{Words.Count(Joint.Holes.Count, "hole")}, {Joint.FastenerForce:G6} N per fastener"),
        ("Gaps", $"{Survey.LeastGap:0.00#} to {Survey.LargestGap:0.00#} mm on {Joint.Samples.Count:N0} aircraft: "
            + $"{string.Join(", ", Joint.Samples.Take(MostNamed))}{(Joint.Samples.Count > MostNamed ? ", …" : "")}"),
        ("Uncertainty", UncertaintyText.Of(new RunSpec { Uncertainty = Joint.Uncertainty }.ToUncheckedAssurance())),
        .. HoleFacts(),
        .. ProtectionFacts(),
        .. Zone.Facts(),
        .. Survey.Parts.SelectMany(PartFacts),
        .. Draft.Tables.SelectMany(TableReports.Facts),
        ("All holes", $"fastened, they leave {Survey.AllFastenedGap:F4} mm"),
        ("Model", ModelId),
    ];

    private IEnumerable<(string, string)> HoleFacts()
    {
        if (Joint.IsElastic())
            yield return ("Fasteners", $"elastic, {Words.Span([.. Joint.Holes.Select(Joint.StiffnessOf)])} N/mm");
        double[] thrusts = [.. Joint.Holes.Where(hole => hole.HasThrust).Select(hole => hole.Thrust)];
        string holes = Words.Count(thrusts.Length, "hole");
        if (thrusts.Length > 0)
            yield return ("Drill", $"a thrust of their own at {holes}: {Words.Span(thrusts)} N");
        if (Joint.Holes.Where(hole => hole.Pilot).Select(hole => hole.Id).ToArray() is [_, ..] pilots)
            yield return ("Pilots", Words.Some(pilots));
        if (Joint.Holes.Select(hole => hole.Diameter).Where(diameter => diameter > 0).ToArray() is [_, ..] diameters)
            yield return ("Diameters", $"{Words.Span(diameters)} mm, at {Words.Count(diameters.Length, "hole")}");
        if (WorstText.Zone(Joint) is [_, ..] zone)
            yield return ("Tolerance", zone);
    }

    private IEnumerable<(string, string)> ProtectionFacts()
    {
        if (Joint.Holes.Select(hole => hole.FootDiameter).Where(foot => foot > 0).ToArray() is [_, ..] feet)
            yield return ("Feet", $"{Words.Span(feet)} mm across, at {Words.Count(feet.Length, "hole")}");
        if (Joint.MadeShims.SelectMany(shim => shim.Thicknesses).ToArray() is [_, ..] shims)
            yield return ("Shims", $"as made, {Words.Span(shims)} mm thick, at {Words.Count(shims.Length, "point")}");
        foreach (Part part in Joint.Parts.Where(part => part.Inside is not null || part.NoInside.Length > 0))
            yield return ("Strain", StrainText.OfAStoredPart(part));
    }

    private IEnumerable<(string, string)> PartFacts(PartFigures part, int index) => part.Describe()
        .Concat(Zone.Describe(index))
        .Select(line => ("", $"  {line}"))
        .Prepend(("Part", $"{part.Name}: {part.Source}"));
}
