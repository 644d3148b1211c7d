using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Enumeration;
using FixtureMesh.Mechanics.Fastening;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Patches;
using FixtureMesh.Mechanics.Scoring;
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
    /// <summary>The samples that are held at once. Their displacements share one reading of the parts' matrices.</summary>
    private const int SamplesAtOnce = 64;

    public override async Task<LoadModelResponse> LoadModel(LoadModelRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        await model.PrepareAsync(request.Criterion, context.CancellationToken);
        return new LoadModelResponse();
    }

    public override async Task<ScoreBatchResponse> ScoreBatch(ScoreBatchRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        Criterion criterion = await model.PrepareAsync(request.Criterion, context.CancellationToken);
        var asked = await AskedSamples.InAsync(model, request.Samples, request.Draws, context.CancellationToken);
        var scores = await asked.Scorer.ScoreAsync(
            SolverRequests.ToBatch(request, model.Shape, criterion, asked.Samples), context.CancellationToken);
        Instruments.Solves.Add(scores.Sum(score => (long)score.Solves));
        return new ScoreBatchResponse
        {
            Scores = { Array.ConvertAll(scores, score => asked.ScoreAsAsked(score).ToWire()) },
            KnowsMeasuredWith = model.Stored.Joint.MeasuredWith.Count > 0,
            KnowsPressureFoot = request.Criterion?.PressureFoot > 0,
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
            Solves = asked.SolvesAsAsked(result.Solves),
        };
    }

    public override async Task<MapLayoutResponse> MapLayout(MapLayoutRequest request, ServerCallContext context)
    {
        if (Recalls(request.Keep, request.AllowCorrupt) && kept.Find(request, MapLayoutResponse.Parser) is { } known)
            return known;
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context, request.AllowCorrupt);
        Layout layout = SolverRequests.ToLayout(request.Layout, model.Shape, "layout");
        (BatchScorer scorer, int[] samples, _) =
            await AskedSamples.InAsync(model, request.Samples, request.Draws, context.CancellationToken);
        var criterion = request.Criterion.ToCriterion("criterion");
        double[] gaps = new double[model.Shape.Points.Length], forces = [.. gaps], over = [.. gaps];
        foreach (int[] some in samples.Chunk(SamplesAtOnce))
        {
            foreach (ContactField field in await scorer.SolveAsync(layout, some, context.CancellationToken))
            {
                for (int point = 0; point < gaps.Length; point++)
                {
                    gaps[point] = Math.Max(gaps[point], field.Gaps[point]);
                    forces[point] = Math.Max(forces[point], field.TrueForceAt(point));
                    over[point] += criterion.IsOpen(field.Gaps[point]) ? 1 : 0;
                }
            }
        }

        InterfaceMap MapOf(int[] points) => new()
        {
            Gaps = { At(points, gaps) },
            ContactForces = { At(points, forces) },
            SharesOverTolerance = { At(points, over).Select(count => count / samples.Length) },
        };
        var answer = new MapLayoutResponse { Interfaces = { model.PointsByInterface().Select(MapOf) } };
        if (request.Keep && model.Stack.IsSlowToShow(samples.Length))
            kept.Keep(request, answer);
        return answer;
    }

    public override async Task<MeasureSamplesResponse> MeasureSamples(
        MeasureSamplesRequest request, ServerCallContext context)
    {
        if (Recalls(request.Keep, request.AllowCorrupt)
            && kept.Find(request, MeasureSamplesResponse.Parser) is { } known)
            return known;
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context, request.AllowCorrupt);
        Layout layout = SolverRequests.ToLayout(request.Layout, model.Shape, "layout");
        var asked = AskedSamples.In(model, request.Samples);
        Criterion criterion = await model.PrepareAsync(request.Criterion, context.CancellationToken);
        var measured = await asked.Scorer.MeasureAsync(layout, asked.Samples, criterion, context.CancellationToken);
        var answer = new MeasureSamplesResponse
        {
            Samples =
                { asked.WorstOf(measured).Select(each => SampleResults.Of(model, criterion, each.Sample, each.Found)) },
            KnowsPressureFoot = request.Criterion?.PressureFoot > 0,
        };
        if (model.Stored.Joint.Uncertainty is not null)
            answer.Samples.AllowForError(verdict: null);
        if (request.Keep && model.Stack.IsSlowToShow(asked.Samples.Length))
            kept.Keep(request, answer);
        return answer;
    }

    public override async Task SolveLayout(
        SolveLayoutRequest request, IServerStreamWriter<SolveLayoutResponse> responseStream, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context);
        Layout layout = SolverRequests.ToLayout(request.Layout, model.Shape, "layout");
        int[][] interfaces = model.PointsByInterface();
        foreach (int[] samples in SolverRequests.ToSamples(request.Samples, model.Shape).Chunk(SamplesAtOnce))
        {
            ContactField[] fields = await AskedSamples.In(model, samples).SolveAsync(layout, cancellation);
            double[][][]? displacements =
                request.IncludeDisplacements ? await DisplaceAsync(model, layout, fields, cancellation) : null;
            for (int i = 0; i < samples.Length; i++)
            {
                foreach ((int face, int[] points) in interfaces.Index())
                {
                    Interface pair = model.Stack.Interfaces[face];
                    double[] Moved(int part) =>
                        displacements is null ? [] : model.Stack.OnInterface(pair, part, displacements[part][i]);
                    await responseStream.WriteAsync(new SolveLayoutResponse
                    {
                        Sample = samples[i],
                        InterfaceIndex = face,
                        Gaps = { At(points, fields[i].Gaps) },
                        ContactForces = { At(points, fields[i].ContactForces) },
                        UpperDisplacements = { Moved(pair.Upper) },
                        LowerDisplacements = { Moved(pair.Lower) },
                    }, cancellation);
                }
            }
        }
    }

    public override async Task<DrillLayoutResponse> DrillLayout(DrillLayoutRequest request, ServerCallContext context)
    {
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context, request.AllowCorrupt);
        bool drills = request.Criterion.ToUncheckedCriterion().LoadCase is Domain.Drill;
        Refusal.Unless(drills, "criterion.drill_thrust", "is required");
        Layout layout = SolverRequests.ToLayout(request.Layout, model.Shape, "layout");
        Criterion criterion = await model.PrepareAsync(request.Criterion, context.CancellationToken);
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
        DrawResult result = await model.Scorer.Draws.SolveAsync(batch, cancellation);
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
        using LoadedModel model = await admission.EnterAsync(request.ModelId, context, request.AllowCorrupt);
        int[] sequence = SolverRequests.ToSequence(request.Sequence, model.Shape);
        var asked = AskedSamples.In(model, request.Samples);
        StepTable table = await asked.Scorer.InstallAsync(sequence, asked.Samples, context.CancellationToken);
        foreach (StepResult step in table.Steps)
            await responseStream.WriteAsync(step.ToWire(table.SlackAfter(step)), context.CancellationToken);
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

    private static double[] At(int[] points, double[] values) => Array.ConvertAll(points, point => values[point]);

    /// <summary>Returns displacements by part, then sample, then node of that part.</summary>
    private async Task<double[][][]> DisplaceAsync(
        LoadedModel model, Layout layout, ContactField[] fields, CancellationToken cancellation)
    {
        (Joint joint, JointShape shape) = (model.Stored.Joint, model.Shape);
        double[][] closing = Array.ConvertAll(fields, field => field.ClosingForces(shape, layout));
        double[][][] displacements = new double[joint.Parts.Count][][];
        for (int part = 0; part < displacements.Length; part++)
        {
            double[][] forces = Array.ConvertAll(closing, sample => PartDisplacement.NetForces(shape, part, sample));
            displacements[part] = await bending.DisplaceAsync(joint, part, forces, cancellation);
            foreach ((double[] bent, ContactField field) in displacements[part].Zip(fields))
                PartDisplacement.AddRigidMotion(bent, shape, part, field);
        }

        return displacements;
    }
}
