using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Inspecting;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Uncertain;

/// <summary>One layout on consecutive draws.</summary>
public sealed record DrawBatch(Layout Layout, Criterion Criterion, Draws Draws, int First, int Count)
{
    /// <summary>Where to return each draw's gap.</summary>
    public ValueList<GaugePlace> Places { get; init; } = [];
}

/// <param name="OpenCounts">By contact point, the draws in which the gap that is judged exceeds the tolerance.</param>
public sealed record DrawResult(DrawOutcome[] Outcomes, int[] OpenCounts);

/// <summary>Solves layouts on the aircraft that may really be there, around one measured condition.</summary>
public sealed class DrawScorer(BatchScorer measured, WorkspacePool workspaces)
{
    /// <summary>A thread takes so many draws at a time.</summary>
    private const int Helping = 16;

    private readonly Recent<Uncertainty, GapFields> _fields = new(most: 3);
    private readonly Recent<(Draws, string), Task<BatchScorer>> _scenarios = new(most: 2);
    private readonly Recent<Draws, Task<Posterior>> _posteriors = new(most: 4);

    /// <summary>Is given a draw, and a workspace whose solver stands on it, with the measures at rest.</summary>
    internal delegate void AtRest(int draw, int sample, Workspace workspace, Tally tally);

    internal SampleSolver Solver => measured.Solver;

    /// <summary>A scorer whose samples are some measured ones and some draws, in the order given.</summary>
    /// <param name="samples">The measured samples keep their indexes, and the draws follow them.</param>
    public Task<BatchScorer> ScorerOfAsync(Draws draws, IReadOnlyList<int> samples) => _scenarios.Get(
        (draws, string.Join(',', samples)), async () => new(await ConditionOfAsync(draws, samples), workspaces));

    /// <summary>
    /// Each draw starts from the points that touch on its measured sample, and never from another draw. So its result
    /// does not depend on the threads, or on which other draws are asked for.
    /// </summary>
    public async Task<DrawResult> SolveAsync(DrawBatch batch, CancellationToken cancellation)
    {
        var result = new DrawResult(new DrawOutcome[batch.Count], new int[measured.Condition.Shape.Points.Length]);
        GaugeSpot[] spots = [.. batch.Places.Select(place => new GaugeSpot(place, measured.Condition.Shape))];
        void Count(int point) => Interlocked.Increment(ref result.OpenCounts[point]);
        void Measure(int draw, int sample, Workspace workspace, Tally atRest)
        {
            double[] gaps = Array.ConvertAll(spots, spot => spot.GapIn(workspace.Solver.Gaps));
            Criterion criterion = batch.Criterion;
            Tally loaded = measured.ScorerFor(criterion).Load(workspace, batch.Layout, atRest, criterion, Count);
            Measures measures = loaded.ToScore(measured.Condition.Shape, criterion, 1).Measures;
            result.Outcomes[draw - batch.First] = new DrawOutcome(sample, measures) { Gaps = [.. gaps] };
        }

        IEnumerable<int> numbers = Enumerable.Range(batch.First, batch.Count);
        await FastenEachAsync(batch.Layout, batch.Criterion, batch.Draws, numbers, Measure, cancellation);
        return result;
    }

    internal async Task FastenEachAsync(
        Layout layout, Criterion criterion, Draws draws, IEnumerable<int> numbers, AtRest use,
        CancellationToken cancellation)
    {
        var aircraft = new AircraftDraws(ErrorsOf(draws.Uncertainty), draws);
        Func<int[], double[][]> normalsOf = await NormalsAsync(aircraft, draws).WaitAsync(cancellation);
        int[][] helpings = [.. numbers.OrderBy(aircraft.SampleOf).Chunk(Helping)];
        bool Fasten(Workspace workspace, int[] helping, double[][] drawn)
        {
            foreach ((int draw, double[] normals) in helping.Zip(drawn))
            {
                int sample = aircraft.SampleOf(draw);
                aircraft.Errors.Put(sample, normals, workspace.Drawn, slot: 0);
                use(draw, sample, workspace, workspace.FastenDrawn(layout, sample, criterion));
            }

            return true;
        }

        void FastenHelping(int index)
        {
            double[][] drawn = normalsOf(helpings[index]);
            int first = aircraft.SampleOf(helpings[index][0]);
            Solver.Use(layout, workspace => Fasten(workspace, helpings[index], drawn), first);
        }

        await workspaces.Threads.ForEachAsync(helpings.Length, FastenHelping, cancellation);
    }

    internal AircraftErrors ErrorsOf(Uncertainty uncertainty)
    {
        Uncertainty key = GapFields.KeyOf(uncertainty);
        return new AircraftErrors(
            measured.Condition, uncertainty, _fields.Get(key, () => new(measured.Condition, key)));
    }

    /// <summary>Other calls wait for it too, so no caller's cancellation stops it.</summary>
    internal Task<Posterior> PosteriorOfAsync(Draws draws)
    {
        Posterior Fit() => Posterior.Of(new(Solver, ErrorsOf(draws.Uncertainty), draws.FirstSample, draws.Observed));
        return _posteriors.Get(draws with { Seed = 0 }, () => workspaces.Threads.RunAsync(Fit, CancellationToken.None));
    }

    private async Task<Func<int[], double[][]>> NormalsAsync(AircraftDraws aircraft, Draws draws)
    {
        if (draws.Observed.Count == 0)
            return numbers => Array.ConvertAll(numbers, aircraft.NormalsOf);
        Posterior posterior = await PosteriorOfAsync(draws);
        return numbers => posterior.NormalsOf(draws, numbers);
    }

    private async Task<ContactCondition> ConditionOfAsync(Draws draws, IReadOnlyList<int> samples)
    {
        ContactCondition own = measured.Condition, drawn = own.WithSamples(samples.Count);
        var aircraft = new AircraftDraws(ErrorsOf(draws.Uncertainty), draws);
        Func<int[], double[][]> normalsOf = await NormalsAsync(aircraft, draws);
        ContactCondition Fill()
        {
            foreach ((int slot, int sample) in samples.Index())
            {
                int draw = sample - own.Shape.Samples;
                if (draw < 0)
                    own.InitialGaps(sample).CopyTo(drawn.InitialGaps(slot));
                else
                    aircraft.Errors.Put(aircraft.SampleOf(draw), normalsOf([draw])[0], drawn, slot);
            }

            return drawn;
        }

        return await workspaces.Threads.RunAsync(Fill, CancellationToken.None);
    }
}
