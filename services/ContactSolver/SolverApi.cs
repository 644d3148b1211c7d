using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Fitting.Shims;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;
using Criterion = FixtureMesh.Domain.Criterion;
using Layout = FixtureMesh.Domain.Layout;

namespace FixtureMesh.ContactSolver;

[Authorize(Access.ReadModels)]
internal sealed class SolverApi(PartBending bending, Admission admission, KeptAnswers kept)
    : SolverService.SolverServiceBase
{
    public override async Task<LoadModelResponse> LoadModel(LoadModelRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        await model.LoadForAsync(request.Criterion, context.CancellationToken);
        return new LoadModelResponse();
    }

    public override async Task<ScoreBatchResponse> ScoreBatch(ScoreBatchRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        Criterion criterion = await model.PrepareAsync(request.Criterion, context.CancellationToken);
        criterion = criterion with { AllowsLocalSolves = request.Locally };
        var asked = await AskedSamples.InAsync(model, request.Samples, request.Draws, context.CancellationToken);
        var scores = await asked.Scorer.ScoreAsync(
            SolverRequests.ToBatch(request, model.Shape, criterion, asked.Samples), context.CancellationToken);
        Instruments.Solves.Add(scores.Sum(score => (long)score.Solves));
        return new ScoreBatchResponse
        {
            Scores = { Array.ConvertAll(scores, score => asked.ScoreAsAsked(score).ToWire()) },
            KnowsMeasuredWith = model.Stored.Joint.MeasuredWith.Count > 0,
            KnowsPressureFoot = request.Criterion?.PressureFoot > 0,
            KnowsProtection = request.Criterion.NeedsProtectionKnown(model.Stored.Joint),
        };
    }

    public override async Task<ScanRangeResponse> ScanRange(ScanRangeRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        Criterion criterion = await model.PrepareAsync(request.Criterion, context.CancellationToken);
        var asked = await AskedSamples.InAsync(model, request.Samples, request.Draws, context.CancellationToken);
        RangeScan scan = SolverRequests.ToScan(request, model.Shape, criterion, asked.Samples);
        scan = scan with { MaxSolves = Math.Min(scan.MaxSolves, long.MaxValue / asked.Cases) * asked.Cases };
        var result = await asked.Scorer.ScanAsync(scan, context.CancellationToken);
        Instruments.Solves.Add(result.Solves);
        return new ScanRangeResponse
        {
            Best = result.Best?.Move.ToWire(),
            Score = result.Best is var (_, score) ? asked.ScoreAsAsked(score).ToWire() : null,
            Solves = asked.SolvesAsAsked(result.Solves),
            CutShort = result.IsCutShort,
            KnowsMeasuredWith = model.Stored.Joint.MeasuredWith.Count > 0,
            KnowsPressureFoot = request.Criterion?.PressureFoot > 0,
            KnowsProtection = request.Criterion.NeedsProtectionKnown(model.Stored.Joint),
        };
    }

    public override async Task<SearchPatchesResponse> SearchPatches(SearchPatchesRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        Criterion criterion = await model.PrepareAsync(request.Criterion, context.CancellationToken);
        var asked = await AskedSamples.InAsync(model, request.Samples, request.Draws, context.CancellationToken);
        PatchSearch search = SolverRequests.ToPatchSearch(request, model.Shape, criterion, asked.Samples, asked.Cases);
        var result = await asked.Scorer.SearchPatchesAsync(search, context.CancellationToken);
        Instruments.Solves.Add(result.Solves);
        return new SearchPatchesResponse
        {
            Moves = { result.Moves.Select(found => found.Move.ToWire()) },
            Peaks = { result.Moves.Select(found => found.Peak) },
            DefectChanges = { request.SeeksFewestDefects ? result.Moves.Select(found => found.DefectChange) : [] },
            Solves = asked.SolvesAsAsked(result.Solves),
        };
    }

    public override async Task<MapLayoutResponse> MapLayout(MapLayoutRequest request, ServerCallContext context)
    {
        if (Recalls(request.Keep, request.AllowCorrupt) && kept.Find(request, MapLayoutResponse.Parser) is { } known)
            return known;
        CancellationToken cancellation = context.CancellationToken;
        using LoadedModel loaded = await admission.EnterAsync(request.ModelId, context, request.AllowCorrupt);
        Layout layout = SolverRequests.ToLayout(request.Layout, loaded.Shape, "layout");
        (LoadedModel model, Criterion criterion) = await loaded.AtRestAsync(layout, request.Criterion, cancellation);
        var asked = await AskedSamples.InAsync(model, request.Samples, request.Draws, cancellation);
        MapLayoutResponse answer = await new FieldAnswers(model, layout, criterion, cancellation).MapAsync(asked);
        if (request.Keep && model.Stack.IsSlowToShow(asked.Samples.Length))
            kept.Keep(request, answer);
        return answer;
    }

    public override async Task<MeasureSamplesResponse> MeasureSamples(
        MeasureSamplesRequest request, ServerCallContext context)
    {
        if (Recalls(request.Keep, request.AllowCorrupt)
            && kept.Find(request, MeasureSamplesResponse.Parser) is { } known)
            return known;
        using LoadedModel loaded = await admission.EnterAsync(request.ModelId, context, request.AllowCorrupt);
        Layout layout = SolverRequests.ToLayout(request.Layout, loaded.Shape, "layout");
        Criterion criterion = await loaded.PrepareAsync(request.Criterion, context.CancellationToken);
        criterion = criterion with { AllowsLocalSolves = request.Locally };
        Domain.Move move = SolverRequests.ToMove(request.Move, layout, loaded.Shape);
        LoadedModel model = await loaded.ShimmedAsync(layout.After(move), criterion, context.CancellationToken);
        var asked = AskedSamples.In(model, request.Samples);
        var measured =
            await asked.Scorer.MeasureAsync(layout, asked.Samples, criterion, context.CancellationToken, move);
        var answer = new MeasureSamplesResponse
        {
            Samples =
                { asked.WorstOf(measured).Select(each => SampleResults.Of(model, criterion, each.Sample, each.Found)) },
            KnowsPressureFoot = request.Criterion?.PressureFoot > 0,
        };
        bool lacksALimit = model.Stored.Joint.Parts
            .Any(part => part.MaxStrain > 0 && request.Criterion?.PartMaxStrain.ContainsKey(part.Name) != true);
        if (model.Stored.Joint.Uncertainty is not null || lacksALimit)
            answer.Samples.AllowForError(verdict: null);
        if (request.Keep && model.Stack.IsSlowToShow(asked.Samples.Length))
            kept.Keep(request, answer);
        return answer;
    }

    public override async Task SolveLayout(
        SolveLayoutRequest request, IServerStreamWriter<SolveLayoutResponse> responseStream, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        using LoadedModel loaded = await admission.EnterAsync(request.ModelId, context);
        Layout layout = SolverRequests.ToLayout(request.Layout, loaded.Shape, "layout");
        (LoadedModel model, Criterion criterion) = await loaded.AtRestAsync(layout, request.Criterion, cancellation);
        int[] samples = SolverRequests.ToSamples(request.Samples, model.Shape);
        var answers = new FieldAnswers(model, layout, criterion, cancellation);
        PartBending? ofParts = request.IncludeDisplacements ? bending : null;
        await foreach (SolveLayoutResponse field in answers.EachAsync(samples, ofParts))
            await responseStream.WriteAsync(field, cancellation);
    }

    public override async Task<DrillLayoutResponse> DrillLayout(DrillLayoutRequest request, ServerCallContext context)
    {
        using LoadedModel loaded = await admission.EnterAsync(request.ModelId, context, request.AllowCorrupt);
        bool drills = request.Criterion.ToUncheckedCriterion().LoadCase is Domain.Drill;
        Refusal.Unless(drills, "criterion.drill_thrust", "is required");
        Layout layout = SolverRequests.ToLayout(request.Layout, loaded.Shape, "layout");
        Criterion criterion = await loaded.PrepareAsync(request.Criterion, context.CancellationToken);
        LoadedModel model = await loaded.ShimmedAsync(layout, criterion, context.CancellationToken);
        var asked = await AskedSamples.InAsync(model, request.Samples, request.Draws, context.CancellationToken);
        var holes = await asked.Scorer.DrillAsync(layout, asked.Samples, criterion, context.CancellationToken);
        return new DrillLayoutResponse
        {
            Holes = { holes.Select(hole => (hole with { WorstSample = asked.AsAsked(hole.WorstSample) }).ToWire()) },
            KnowsPressureFoot = request.Criterion?.PressureFoot > 0,
        };
    }

    public override async Task<SolveDrawsResponse> SolveDraws(SolveDrawsRequest request, ServerCallContext context)
    {
        if (Recalls(request.Keep, request.AllowCorrupt) && kept.Find(request, SolveDrawsResponse.Parser) is { } known)
            return known;
        CancellationToken cancellation = context.CancellationToken;
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context, request.AllowCorrupt);
        Criterion criterion = await model.PrepareAsync(request.Criterion, cancellation);
        Domain.Draws draws = await model.PrepareAsync(request.Draws, cancellation);
        DrawBatch batch = SolverRequests.ToDrawBatch(request, model.Shape, criterion, draws) with
        {
            Places = [.. request.Places.Select(place => place.ToPlace(model.Stack, "places"))],
        };
        LoadedModel shimmed = await model.ShimmedAsync(batch.Layout, criterion, cancellation);
        DrawResult result = await shimmed.Scorer.Draws.SolveAsync(batch, cancellation);
        Instruments.Solves.Add(batch.Count);

        SolveDrawsResponse answer = request.Map ? DrawResults.MapOf(model, result) : DrawResults.ListOf(result);
        if (request.Keep && model.Stack.IsSlowToShow(batch.Count))
            kept.Keep(request, answer);
        return answer;
    }

    public override async Task<ChooseGaugePlacesResponse> ChooseGaugePlaces(
        ChooseGaugePlacesRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        return await GaugeAnswers.ChooseAsync(model, request, context.CancellationToken);
    }

    public override async Task<WeighReadingsResponse> WeighReadings(
        WeighReadingsRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        return await GaugeAnswers.WeighAsync(model, request, context.CancellationToken);
    }

    public override async Task SolveSequence(
        SolveSequenceRequest request, IServerStreamWriter<SolveSequenceResponse> responseStream,
        ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        using LoadedModel loaded = await admission.EnterAsync(request.ModelId, context, request.AllowCorrupt);
        int[] sequence = SolverRequests.ToSequence(request.Sequence, loaded.Shape);
        Layout holes = new Domain.HoleSet(sequence.Distinct());
        (LoadedModel model, Criterion criterion) = await loaded.AtRestAsync(holes, request.Criterion, cancellation);
        var asked = AskedSamples.In(model, request.Samples);
        StepTable table = await asked.Scorer.InstallAsync(sequence, asked.Samples, cancellation, criterion);
        foreach (StepResult step in table.Steps)
            await responseStream.WriteAsync(step.ToWire(table.SlackAfter(step)), cancellation);
    }

    public override async Task<SolveStrainResponse> SolveStrain(SolveStrainRequest request, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        using LoadedModel loaded = await admission.EnterAsync(request.ModelId, context);
        Layout layout = SolverRequests.ToLayout(request.Layout, loaded.Shape, "layout");
        var asked = new V1.Criterion(request.Criterion ?? new()) { Strain = true };
        (LoadedModel model, Criterion criterion) = await loaded.AtRestAsync(layout, asked, cancellation);
        int[] samples = SolverRequests.ToSamples(request.Samples, model.Shape);
        return await new StrainAnswers(model, layout, samples, cancellation)
            .StrainsAsync(criterion.Limits.Strain, [.. request.Layout?.Holes ?? []], request.IncludeFaces);
    }

    public override async Task SolvePartForces(
        SolvePartForcesRequest request, IServerStreamWriter<SolvePartForcesResponse> responseStream,
        ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        using LoadedModel loaded = await admission.EnterAsync(request.ModelId, context);
        Refusal.Unless(
            loaded.Stored.Joint.MeasuredWith.Count == 0,
            "model_id",
            "gaps that were measured with fasteners in place do not show the forces on the parts");
        Layout layout = SolverRequests.ToLayout(request.Layout, loaded.Shape, "layout");
        (LoadedModel model, _) = await loaded.AtRestAsync(layout, request.Criterion, cancellation);
        int[] samples = SolverRequests.ToSamples(request.Samples, model.Shape);
        await foreach (var forces in new StrainAnswers(model, layout, samples, cancellation).ForcesAsync())
            await responseStream.WriteAsync(forces, cancellation);
    }

    public override async Task FindShims(
        FindShimsRequest request, IServerStreamWriter<FindShimsResponse> responseStream, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        using LoadedModel loaded = await admission.EnterAsync(request.ModelId, context);
        Layout layout = SolverRequests.ToLayout(request.Layout, loaded.Shape, "layout");
        (LoadedModel model, Criterion criterion) = await loaded.AtRestAsync(layout, request.Criterion, cancellation);
        var cutter = new ShimCutter(model.Zone.Value, model.Stack.Interfaces, criterion.LiquidShim);
        int[][] interfaces = model.PointsByInterface();
        foreach (int sample in SolverRequests.ToSamples(request.Samples, model.Shape))
        {
            double[] shims = model.CheckedShims?.Invoke(sample) ?? model.ShimsIn(sample);
            double[] At(int[] points) => Array.ConvertAll(points, point => shims.ElementAtOrDefault(point));
            double[][] thicknesses = Array.ConvertAll(interfaces, At);
            var found = new AircraftShims { Sample = sample, Pieces = { cutter.Cut(thicknesses) } };
            await responseStream.WriteAsync(new FindShimsResponse { Shims = found }, cancellation);
        }
    }

    public override async Task<WalkPlanResponse> WalkPlan(WalkPlanRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        return await new PlanAnswers(model, context.CancellationToken).WalkAsync(request);
    }

    public override async Task<ExtendPlanResponse> ExtendPlan(ExtendPlanRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        return await new PlanAnswers(model, context.CancellationToken).ExtendAsync(request);
    }

    public override async Task<ImprovePlanResponse> ImprovePlan(ImprovePlanRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        return await new PlanAnswers(model, context.CancellationToken).ImproveAsync(request);
    }

    public override async Task<ArrangePlanResponse> ArrangePlan(ArrangePlanRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        return await new PlanAnswers(model, context.CancellationToken).ArrangeAsync(request);
    }

    /// <summary>A kept answer is given without a look at the model, and so without knowing that it is sound.</summary>
    private static bool Recalls(bool keep, bool allowsCorrupt)
    {
        Refusal.Unless(!keep || allowsCorrupt, "keep", "needs allow_corrupt");
        return keep;
    }
}
