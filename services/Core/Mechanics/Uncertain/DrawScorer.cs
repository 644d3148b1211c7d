using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Uncertain;

/// <summary>One layout on consecutive draws.</summary>
public sealed record DrawBatch(Layout Layout, Criterion Criterion, Draws Draws, int First, int Count);

/// <param name="OpenCounts">By contact point, the draws in which the gap that is judged exceeds the tolerance.</param>
public sealed record DrawResult(DrawOutcome[] Outcomes, int[] OpenCounts);

/// <summary>Solves layouts on the aircraft that may really be there, around one measured condition.</summary>
public sealed class DrawScorer(BatchScorer measured, WorkspacePool workspaces)
{
    /// <summary>A thread takes so many draws at a time.</summary>
    private const int Helping = 16;

    private readonly Recent<Uncertainty, GapFields> _fields = new(most: 3);
    private readonly Recent<(Draws, string), BatchScorer> _scenarios = new(most: 2);

    /// <summary>A scorer whose samples are some measured ones and some draws, in the order given.</summary>
    /// <param name="samples">The measured samples keep their indexes, and the draws follow them.</param>
    public BatchScorer ScorerOf(Draws draws, IReadOnlyList<int> samples) =>
        _scenarios.Get((draws, string.Join(',', samples)), () => new(ConditionOf(draws, samples), workspaces));

    /// <summary>
    /// Each draw starts from the points that touch on its measured sample, and never from another draw. So its result
    /// does not depend on the threads, or on which other draws are asked for.
    /// </summary>
    public async Task<DrawResult> SolveAsync(DrawBatch batch, CancellationToken cancellation)
    {
        AircraftDraws aircraft = AircraftOf(batch.Draws);
        var result = new DrawResult(new DrawOutcome[batch.Count], new int[measured.Condition.Shape.Points.Length]);
        int[][] helpings = [.. Enumerable.Range(batch.First, batch.Count).OrderBy(aircraft.SampleOf).Chunk(Helping)];

        DrawResult Solve(Workspace workspace, int[] draws)
        {
            foreach (int draw in draws)
                result.Outcomes[draw - batch.First] = SolveOne(workspace, aircraft, draw, batch, result.OpenCounts);
            return result;
        }

        void SolveHelping(int index) => measured.Solver.Use(
            batch.Layout, workspace => Solve(workspace, helpings[index]), aircraft.SampleOf(helpings[index][0]));
        await workspaces.Threads.ForEachAsync(helpings.Length, SolveHelping, cancellation);
        return result;
    }

    private DrawOutcome SolveOne(
        Workspace workspace, AircraftDraws aircraft, int draw, DrawBatch batch, int[] openCounts)
    {
        int sample = aircraft.SampleOf(draw);
        aircraft.Put(draw, workspace.Drawn, slot: 0);
        Tally atRest = workspace.FastenDrawn(batch.Layout, sample, batch.Criterion);
        void Count(int point) => Interlocked.Increment(ref openCounts[point]);
        Tally loaded =
            measured.ScorerFor(batch.Criterion).Load(workspace, batch.Layout, atRest, batch.Criterion, Count);
        return new DrawOutcome(sample, loaded.ToScore(measured.Condition.Shape, batch.Criterion, 1).Measures);
    }

    private ContactCondition ConditionOf(Draws draws, IReadOnlyList<int> samples)
    {
        (ContactCondition own, AircraftDraws aircraft) = (measured.Condition, AircraftOf(draws));
        ContactCondition drawn = own.WithSamples(samples.Count);
        foreach ((int slot, int sample) in samples.Index())
        {
            if (sample < own.Shape.Samples)
                own.InitialGaps(sample).CopyTo(drawn.InitialGaps(slot));
            else
                aircraft.Put(sample - own.Shape.Samples, drawn, slot);
        }

        return drawn;
    }

    private AircraftDraws AircraftOf(Draws draws)
    {
        Uncertainty key = GapFields.KeyOf(draws.Uncertainty);
        return new AircraftDraws(measured.Condition, draws, _fields.Get(key, () => new(measured.Condition, key)));
    }
}
