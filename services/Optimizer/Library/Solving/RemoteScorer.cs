using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Solving;

/// <summary>Scores a search's batches on the solver service.</summary>
/// <param name="owner">Whose work it is, by <see cref="WorkOwners"/>. The solvers take their owners in turn.</param>
internal sealed class RemoteScorer(SolverPool pool, string owner, string modelId, V1.Joint joint) : ILayoutScorer
{
    /// <summary>A share of a batch must be worth its own call and its own anchors: this many moves, and moves × samples × points.</summary>
    private const int LeastMoves = 6, LeastWork = 30_000;

    private readonly V1.JointStack _stack = new(joint);
    private Measured? _measured;
    private RemoteDraws? _solvedDraws;

    /// <summary>Whether it serves the run itself. Otherwise a caller is waiting, and soon hears of an outage.</summary>
    public bool OutlastsOutages { get; init; }

    /// <summary>What the indexes past the measured samples stand for. An older solver refuses those indexes.</summary>
    private V1.Draws? Draws { get; init; }

    /// <summary>Gives the check force and the tolerance to the calls that take no criterion of their own.</summary>
    private V1.Criterion? Shimming { get; init; }

    public RemoteScorer ShimmedBy(Criterion criterion) => criterion.Shimming is null
        ? this
        : new(pool, owner, modelId, joint) { OutlastsOutages = OutlastsOutages, Shimming = criterion.ToWire() };

    public ILayoutScorer WithDraws(Draws draws) =>
        new RemoteScorer(pool, owner, modelId, joint) { OutlastsOutages = OutlastsOutages, Draws = draws.ToWire() };

    public Task<DrawOutcome[]> SolveDrawsAsync(DrawBatch batch, CancellationToken cancellation)
    {
        Task<V1.SolveDrawsResponse> SendAsync(V1.SolveDrawsRequest request, CancellationToken token) =>
            CallAsync((solver, options) => solver.SolveDrawsAsync(request, options).ResponseAsync, token);
        return (_solvedDraws ??= new RemoteDraws(pool, modelId, joint, SendAsync)).SolveAsync(batch, cancellation);
    }

    /// <summary>
    /// Waits until a solver holds the model, so that neither loading nor the wait for memory is search time.
    /// </summary>
    public Task LoadAsync(V1.Criterion criterion, CancellationToken cancellation)
    {
        var request = new V1.LoadModelRequest { ModelId = modelId, Criterion = criterion };
        return CallAsync((solver, options) => solver.LoadModelAsync(request, options).ResponseAsync, cancellation);
    }

    /// <summary>Shares a batch among the pods that would otherwise stand idle. A score depends on its base and its move alone.</summary>
    public async Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation)
    {
        long work = (long)batch.Moves.Count * batch.Samples.Count * _stack.ContactPoints;
        int shares = (int)Math.Min(batch.Moves.Count / LeastMoves, work / LeastWork);
        if (batch.Base.Count == 0 || shares < 2 || (shares = Math.Min(shares, pool.IdlePods)) < 2)
            return await ScoreWholeAsync(batch, cancellation);
        Score[][] parts = await Task.WhenAll(batch.Moves.Chunk((batch.Moves.Count + shares - 1) / shares).Select(moves => ScoreWholeAsync(batch with { Moves = moves }, cancellation)));
        return [.. parts.SelectMany(part => part)];
    }

    private async Task<Score[]> ScoreWholeAsync(Batch batch, CancellationToken cancellation)
    {
        var request = new V1.ScoreBatchRequest
        {
            ModelId = modelId,
            Base = batch.Base.ToWire(),
            Moves = { batch.Moves.Select(move => move.ToWire()) },
            Criterion = batch.Criterion.ToWire(),
            Samples = { batch.Samples },
            Guided = batch.IsGuided,
            Locally = batch.Criterion.AllowsLocalSolves,
            Draws = Draws,
        };
        if (double.IsFinite(batch.Cutoff))
            request.Cutoff = batch.Cutoff;
        V1.ScoreBatchResponse response =
            await CallAsync((solver, options) => solver.ScoreBatchAsync(request, options).ResponseAsync, cancellation);
        RequireKnown(response.KnowsMeasuredWith);
        request.Criterion.RequireFootKnown(response.KnowsPressureFoot);
        request.Criterion.RequireProtectionKnown(joint, response.KnowsProtection);
        return [.. response.Scores.Select(score => score.ToScore(batch.Criterion))];
    }

    public async Task<RangeResult> ScanAsync(RangeScan scan, CancellationToken cancellation)
    {
        var request = new V1.ScanRangeRequest
        {
            ModelId = modelId,
            Base = scan.Base.ToWire(),
            Range = scan.Range.ToWire(),
            Criterion = scan.Criterion.ToWire(),
            Samples = { scan.Samples },
            Cutoff = scan.Cutoff,
            Draws = Draws,
        };
        if (scan.MaxSolves < long.MaxValue)
            request.MaxSolves = scan.MaxSolves;
        V1.ScanRangeResponse response =
            await CallAsync((solver, options) => solver.ScanRangeAsync(request, options).ResponseAsync, cancellation);
        RequireKnown(response.KnowsMeasuredWith);
        request.Criterion.RequireFootKnown(response.KnowsPressureFoot);
        request.Criterion.RequireProtectionKnown(joint, response.KnowsProtection);
        (Move, Score)? best = response.Best is null
            ? null
            : (response.Best.ToMove(), response.Score.ToScore(scan.Criterion));
        return new RangeResult(best, response.Solves, response.CutShort);
    }

    /// <summary>Shares the patches among the idle pods. A patch's move does not depend on the others.</summary>
    public async Task<PatchResult> SearchPatchesAsync(PatchSearch search, CancellationToken cancellation)
    {
        (PatchPlan plan, int shares) = (search.Plan, Math.Max(1, pool.IdlePods));
        V1.SearchPatchesResponse[] parts = await Task.WhenAll(plan.Patches.Chunk((plan.Patches.Count + shares - 1) / shares).Select(patches =>
        {
            var request = new V1.SearchPatchesRequest
            {
                ModelId = modelId,
                Base = search.Base.ToWire(),
                Patches = { patches.Select(patch => patch.ToWire()) },
                Criterion = search.Criterion.ToWire(),
                Samples = { search.Samples },
                Margin = plan.Margin,
                Heat = plan.Heat,
                MaxSolves = plan.Solves,
                Seed = plan.Seed,
                MinSpacing = plan.MinSpacing,
                SeeksLowestPeak = plan.Aim == PatchAim.LowestPeak,
                SeeksFewestDefects = plan.Aim == PatchAim.FewestDefects,
                Draws = Draws,
            };
            return CallAsync(
                (solver, options) => solver.SearchPatchesAsync(request, options).ResponseAsync, cancellation);
        }));
        return new PatchResult([.. parts.SelectMany(part => part.ToPatchMoves())], parts.Sum(part => part.Solves));
    }

    public async Task<double[]> WorstGapsAsync(
        Layout layout, IReadOnlyList<int> samples, CancellationToken cancellation) =>
        _stack.WorstGaps(await MapAsync(layout, samples, cancellation));

    public Task<V1.MapLayoutResponse> MapAsync(
        Layout layout, IReadOnlyList<int> samples, CancellationToken cancellation)
    {
        var request = new V1.MapLayoutRequest
        {
            ModelId = modelId,
            Layout = layout.ToWire(),
            Samples = { samples },
            Criterion = Shimming,
            Draws = Draws,
        };
        return CallAsync((solver, options) => solver.MapLayoutAsync(request, options).ResponseAsync, cancellation);
    }

    /// <summary>Null if the layout leaves no place at which the judged gap is taken.</summary>
    public async Task<V1.WorstGap?> LocateWorstAsync(
        Layout layout, IReadOnlyList<int> samples, Criterion criterion, CancellationToken cancellation) =>
        (await MeasureAsync(layout, samples, criterion.ForSearch(), cancellation)).Worst();

    /// <summary>The layout on each sample alone. The last answer is kept, as a verdict asks for it twice.</summary>
    public async Task<IList<V1.SampleResult>> MeasureAsync(
        Layout layout, IReadOnlyList<int> samples, Criterion criterion, CancellationToken cancellation,
        Move? move = null)
    {
        var request = new V1.MeasureSamplesRequest
        {
            ModelId = modelId,
            Layout = layout.ToWire(),
            Samples = { samples },
            Criterion = criterion.ToWire(),
            Move = move?.ToWire(),
            Locally = criterion.AllowsLocalSolves,
        };
        if (_measured is { } last && last.Request.Equals(request))
            return last.Samples;
        V1.MeasureSamplesResponse response = await CallAsync(
            (solver, options) => solver.MeasureSamplesAsync(request, options).ResponseAsync, cancellation);
        request.Criterion.RequireFootKnown(response.KnowsPressureFoot);
        _measured = new Measured(request, response.Samples);
        return response.Samples;
    }

    public async Task<DrilledHole[]> DrillAsync(
        Layout layout, IReadOnlyList<int> samples, Criterion criterion, CancellationToken cancellation)
    {
        var request = new V1.DrillLayoutRequest
        {
            ModelId = modelId,
            Layout = layout.ToWire(),
            Samples = { samples },
            Criterion = criterion.ToWire(),
            Draws = Draws,
        };
        V1.DrillLayoutResponse response =
            await CallAsync((solver, options) => solver.DrillLayoutAsync(request, options).ResponseAsync, cancellation);
        request.Criterion.RequireFootKnown(response.KnowsPressureFoot);
        return [.. response.Holes.Select(hole => hole.ToDrilledHole())];
    }

    /// <summary>The joint after the last step of an ordered layout, or null if it has no steps.</summary>
    public Task<V1.SolveSequenceResponse?> LastStepAsync(
        Layout layout, IReadOnlyList<int> samples, CancellationToken cancellation)
    {
        var request = new V1.SolveSequenceRequest
        {
            ModelId = modelId,
            Sequence = { layout.Steps },
            Samples = { samples },
            Criterion = Shimming,
        };
        return CallAsync(
            async (solver, options) =>
            {
                using var call = solver.SolveSequence(request, options);
                return await call.ResponseStream.ReadAllAsync(cancellation).LastOrDefaultAsync(cancellation);
            },
            cancellation);
    }

    /// <summary>The joint after each step, with the loads that a criterion reads.</summary>
    public Task<List<V1.SolveSequenceResponse>> StepsAsync(
        IEnumerable<int> steps, Criterion criterion, CancellationToken cancellation)
    {
        var request =
            new V1.SolveSequenceRequest { ModelId = modelId, Sequence = { steps }, Criterion = criterion.ToWire() };
        return CallAsync(
            async (solver, options) =>
            {
                using var call = solver.SolveSequence(request, options);
                return await call.ResponseStream.ReadAllAsync(cancellation).ToListAsync(cancellation);
            },
            cancellation);
    }

    public Task<V1.SolveStrainResponse> SolveStrainAsync(
        IEnumerable<int> steps, IReadOnlyList<int> samples, Criterion criterion, CancellationToken cancellation)
    {
        var request = new V1.SolveStrainRequest
        {
            ModelId = modelId,
            Layout = new V1.Layout { Holes = { steps } },
            Samples = { samples },
            Criterion = criterion.ToWire(),
        };
        return CallAsync((solver, options) => solver.SolveStrainAsync(request, options).ResponseAsync, cancellation);
    }

    public async Task<GaugePlace[]> ChoosePlacesAsync(
        DrawBatch batch, IEnumerable<int> hardDraws, int count, CancellationToken cancellation)
    {
        var request = new V1.ChooseGaugePlacesRequest
        {
            ModelId = modelId,
            Layout = batch.Layout.ToWire(),
            Criterion = batch.Criterion.ToWire(),
            Draws = batch.Draws.ToWire(),
            HardDraws = { hardDraws },
            Count = count,
        };
        V1.ChooseGaugePlacesResponse chosen = await CallAsync(
            (solver, options) => solver.ChooseGaugePlacesAsync(request, options).ResponseAsync, cancellation);
        return [.. chosen.Places.Select(WireReadings.ToUncheckedPlace)];
    }

    public Task<V1.WeighReadingsResponse> WeighAsync(Draws draws, Layout sound, CancellationToken cancellation)
    {
        var request = new V1.WeighReadingsRequest { ModelId = modelId, Draws = draws.ToWire() };
        request.Checked.AddRange(sound.Holes);
        return CallAsync((solver, options) => solver.WeighReadingsAsync(request, options).ResponseAsync, cancellation);
    }

    /// <summary>An older solver would apply the force of the fasteners in place a second time.</summary>
    private void RequireKnown(bool knowsMeasuredWith)
    {
        const string Cause = "a solver is too old for gaps that were measured with fasteners in place; upgrade it";
        if (joint.MeasuredWith.Count > 0 && !knowsMeasuredWith)
            throw new RpcException(new Status(StatusCode.FailedPrecondition, Cause));
    }

    public Task<T> CallAsync<T>(SolverCall<T> call, CancellationToken cancellation) => OutlastsOutages
        ? pool.OutlastAsync(owner, call, cancellation)
        : pool.CallAsync(owner, call, cancellation);

    private sealed record Measured(V1.MeasureSamplesRequest Request, IList<V1.SampleResult> Samples);
}
