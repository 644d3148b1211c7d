using FixtureMesh.Documents.Text;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Documents.Sheets;

/// <summary>The sheet's list of the holes that a layout does not make safe to drill.</summary>
/// <param name="drilled">
/// The layout's free holes under the drill, on every aircraft. Empty if nothing is drilled.
/// </param>
internal sealed class DrillNotes(Run run, Joint joint, IReadOnlyList<DrilledHole> drilled, Pages pages)
{
    private static readonly Style Body = new(9);

    public void Add()
    {
        DrilledHole[] open = [.. drilled.Where(hole => hole.ShareOverTolerance > 0)];
        if (open.Length == 0)
            return;
        var gauge = new Gauge(run.Spec.Criterion.Tolerance);
        pages.AddHeading($"{Words.Count(open.Length, "hole")} not safe to drill with this layout", keptWith: 36);
        pages.AddText($"Under the drill, the gap at each of these opens to more than {gauge.Tolerance} mm.", Body);
        foreach (DrilledHole hole in open)
        {
            string aircraft = joint.Samples.Count > 1 ? $", on {Words.Aircraft(joint.Samples[hole.WorstSample])}" : "";
            Hole own = joint.Holes[hole.Hole];
            pages.AddText(
                $"{own.Id} at {Words.Place(joint.Nodes[own.Node])}: {gauge.Judged(hole.Gap, meets: false)} "
                + $"under {hole.Thrust:G6} N{aircraft}",
                Body);
        }
    }
}
