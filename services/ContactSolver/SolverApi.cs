using FixtureMesh.Hosting.Security;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Hosting.Wire;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;
using Layout = FixtureMesh.Mechanics.Scoring.Layout;

namespace FixtureMesh.ContactSolver;

[Authorize(Access.ReadModels)]
internal sealed class SolverApi(ModelCache cache, ModelLoader loader, Admission admission) : SolverService.SolverServiceBase
{
    /// <summary>The samples that are held at once. Their displacements share one reading of the parts' matrices.</summary>
    private const int SamplesAtOnce = 64;

    public override async Task<ScoreBatchResponse> ScoreBatch(ScoreBatchRequest request, ServerCallContext context)
    {
        using IDisposable ticket = admission.Enter();
        LoadedModel model = await cache.GetAsync(request.ModelId, context.CancellationToken);
        var scores = await model.Scorer.ScoreAsync(SolverRequests.ToBatch(request, model.Scorer.Model.Shape), context.CancellationToken);
        Instruments.Solves.Add(scores.Sum(score => (long)score.Solves));
        return new ScoreBatchResponse { Scores = { Array.ConvertAll(scores, score => score.ToWire()) } };
    }

    public override async Task<ScanRangeResponse> ScanRange(ScanRangeRequest request, ServerCallContext context)
    {
        using IDisposable ticket = admission.Enter();
        LoadedModel model = await cache.GetAsync(request.ModelId, context.CancellationToken);
        var result = await model.Scorer.ScanAsync(SolverRequests.ToScan(request, model.Scorer.Model.Shape), context.CancellationToken);
        Instruments.Solves.Add(result.Solves);
        return new ScanRangeResponse { Best = result.Best?.Move.ToWire(), Score = result.Best?.Score.ToWire(), Solves = result.Solves };
    }

    public override async Task<SearchPatchesResponse> SearchPatches(SearchPatchesRequest request, ServerCallContext context)
    {
        using IDisposable ticket = admission.Enter();
        LoadedModel model = await cache.GetAsync(request.ModelId, context.CancellationToken);
        var result = await model.Scorer.SearchPatchesAsync(SolverRequests.ToPatchSearch(request, model.Scorer.Model.Shape), context.CancellationToken);
        Instruments.Solves.Add(result.Solves);
        return new SearchPatchesResponse { Moves = { result.Moves.Select(move => move.ToWire()) }, Solves = result.Solves };
    }

    public override async Task<MapLayoutResponse> MapLayout(MapLayoutRequest request, ServerCallContext context)
    {
        using IDisposable ticket = admission.Enter();
        LoadedModel model = await cache.GetAsync(request.ModelId, context.CancellationToken);
        JointShape shape = model.Scorer.Model.Shape;
        (Layout layout, int[] samples) = (SolverRequests.ToLayout(request.Layout, shape, "layout"), SolverRequests.ToSamples(request.Samples, shape));
        double tolerance = request.Criterion.ToCriterion("criterion").Tolerance;
        double[] gaps = new double[model.Scorer.Model.Points], forces = new double[gaps.Length], over = new double[gaps.Length];
        foreach (int[] some in samples.Chunk(SamplesAtOnce))
        {
            foreach (ContactField field in await model.Scorer.SolveAsync(layout, some, context.CancellationToken))
            {
                for (int i = 0; i < gaps.Length; i++)
                    (gaps[i], forces[i], over[i]) = (Math.Max(gaps[i], field.Gaps[i]), Math.Max(forces[i], field.ContactForces[i]), over[i] + (field.Gaps[i] > tolerance ? 1 : 0));
            }
        }

        return new MapLayoutResponse
        {
            Interfaces =
            {
                Enumerable.Range(0, shape.Interfaces).Select(face => (face * shape.Nodes)..((face + 1) * shape.Nodes)).Select(nodes =>
                    new InterfaceMap { Gaps = { gaps[nodes] }, ContactForces = { forces[nodes] }, SharesOverTolerance = { over[nodes].Select(count => count / samples.Length) } }),
            },
        };
    }

    public override async Task SolveLayout(SolveLayoutRequest request, IServerStreamWriter<SolveLayoutResponse> responseStream, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        using IDisposable ticket = admission.Enter();
        LoadedModel model = await cache.GetAsync(request.ModelId, cancellation);
        JointShape shape = model.Scorer.Model.Shape;
        Layout layout = SolverRequests.ToLayout(request.Layout, shape, "layout");
        foreach (int[] samples in SolverRequests.ToSamples(request.Samples, shape).Chunk(SamplesAtOnce))
        {
            ContactField[] fields = await model.Scorer.SolveAsync(layout, samples, cancellation);
            double[][][]? displacements = request.IncludeDisplacements ? await DisplaceAsync(model, layout, fields, cancellation) : null;
            for (int i = 0; i < samples.Length; i++)
            {
                for (int face = 0; face < shape.Interfaces; face++)
                {
                    Range nodes = (face * shape.Nodes)..((face + 1) * shape.Nodes);
                    await responseStream.WriteAsync(new SolveLayoutResponse
                    {
                        Sample = samples[i],
                        InterfaceIndex = face,
                        Gaps = { fields[i].Gaps[nodes] },
                        ContactForces = { fields[i].ContactForces[nodes] },
                        UpperDisplacements = { displacements?[face][i] ?? [] },
                        LowerDisplacements = { displacements?[face + 1][i] ?? [] },
                    }, cancellation);
                }
            }
        }
    }

    /// <summary>Returns displacements by part, then sample, then node.</summary>
    private async Task<double[][][]> DisplaceAsync(LoadedModel model, Layout layout, ContactField[] fields, CancellationToken cancellation)
    {
        JointShape shape = model.Scorer.Model.Shape;
        double[] fastenerForces = new double[shape.Nodes];
        foreach (int hole in layout.Holes)
            fastenerForces[shape.HoleNodes[hole]] = layout.ShareOf(hole) * shape.HoleForces[hole];
        double[][][] displacements = new double[shape.Parts][][];
        for (int part = 0; part < shape.Parts; part++)
        {
            double[][] forces = Array.ConvertAll(fields, field => PartDisplacement.NetForces(part, fastenerForces, field.ContactForces));
            displacements[part] = await loader.DisplaceAsync(model.Joint, part, forces, cancellation);
        }

        return displacements;
    }
}
