using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Features.Drilling;

/// <summary>A layout's drilling gaps, hole by hole, for people, for programs and as a table.</summary>
internal sealed record DrilledHoles(Joint Joint, IReadOnlyList<DrilledHole> Holes, double Tolerance) : ILayoutDetail
{
    private const int MostListed = 10;

    /// <summary>
    /// Returns null if the criterion drills nothing. Held-out samples count too: a hole that fails one is not safe.
    /// </summary>
    public static async Task<DrilledHoles?> FetchAsync(
        FixtureMeshClient client, SolvedLayout solved, OutputFile? table, CancellationToken cancellation)
    {
        if (!solved.Criterion.Drills())
            return null;
        var request = new DrillLayoutRequest
        {
            ModelId = solved.ModelId,
            Layout = solved.Layout,
            Criterion = solved.Criterion,
        };
        DrillLayoutResponse drilled = await client.Solver.DrillLayoutAsync(request, cancellationToken: cancellation);
        solved.Criterion.RequireFootKnown(drilled.KnowsPressureFoot);
        var holes = new DrilledHoles(solved.Joint, drilled.Holes, solved.Criterion.Tolerance);
        if (table is not null)
            holes.WriteTable(table);
        return holes;
    }

    public static bool IsSafe(DrilledHole hole) => hole.ShareOverTolerance == 0;

    public GapMap MarkOn(GapMap map) => map with { Drilled = Holes };

    public void WriteSummary(Utf8JsonWriter json) =>
        json.WriteString("worstHole", Holes.MaxBy(hole => hole.Gap) is { } worst ? IdOf(worst) : null);

    public void Write(Utf8JsonWriter json) => json.WriteObjects("drillingGaps", Holes, hole =>
    {
        json.WriteString("hole", IdOf(hole));
        json.WriteNumber("thrust", hole.Thrust);
        json.WriteNumber("gap", hole.Gap);
        json.WriteString("worstSample", Joint.Samples[hole.WorstSample]);
        json.WriteBoolean("safe", IsSafe(hole));
    });

    private void WriteTable(OutputFile table)
    {
        table.WriteRow("hole", "x [mm]", "y [mm]", "z [mm]", "thrust [N]", "drillingGap [mm]", "worstSample", "safe");
        foreach (DrilledHole hole in Holes)
        {
            Vector place = NodeOf(hole).PlaceOrOwn();
            string sample = Joint.Samples[hole.WorstSample];
            table.WriteRow(IdOf(hole), place.X, place.Y, place.Z, hole.Thrust, hole.Gap, sample, IsSafe(hole));
        }

        table.Commit();
    }

    public void Print(Terminal terminal)
    {
        terminal.WriteLine();
        if (Holes.Count == 0)
        {
            terminal.WriteLine("No hole is left to drill.");
            return;
        }

        terminal.WriteLine($"Safe to drill within {Tolerance} mm on every aircraft: {Holes.Count(IsSafe):N0} of "
            + $"{Words.Count(Holes.Count, "hole")}. The worst are these; --drill-table lists all.");
        terminal.WriteTable(
            ["Hole", "Place", "Thrust, N", "Drilling gap", "Aircraft", "Safe"],
            Holes.OrderByDescending(hole => hole.Gap).Take(MostListed).Select(hole => new[]
            {
                IdOf(hole), Words.Place(NodeOf(hole)), $"{hole.Thrust:G6}",
                new Gauge(Tolerance).Judged(hole.Gap, IsSafe(hole)),
                Joint.Samples[hole.WorstSample], IsSafe(hole) ? "yes" : "NO",
            }));
    }

    private string IdOf(DrilledHole hole) => Joint.Holes[hole.Hole].Id;

    private Node NodeOf(DrilledHole hole) => Joint.Nodes[Joint.Holes[hole.Hole].Node];
}

internal static class DrillCriteria
{
    public static bool Drills(this Criterion? criterion) => criterion.ToUncheckedCriterion().LoadCase is Domain.Drill;
}
