using FixtureMesh.V1;
using Grpc.Core;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.InProcess.Services;

public class SolverApiTests
{
    [Fact]
    public async Task SolveLayout_OnAStack_GivesDisplacementsThatBalanceAndExplainTheGap()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        var joint = TestJoint.Random(2, parts: 3, samples: 2);
        var request = new SolveLayoutRequest { ModelId = await mesh.StoreAsync(joint), Layout = new Layout { Holes = { 1, 5, 8 } }, Samples = { 1 }, IncludeDisplacements = true };

        List<SolveLayoutResponse> faces = await mesh.Client.Solver.SolveLayout(request).ResponseStream.ReadAllAsync().ToListAsync();

        (double[] gaps, double[] forces) = new Oracle(joint).Solve(new Domain.HoleSet([1, 5, 8]), 1);
        Close.Within(1e-8, gaps, faces.SelectMany(face => face.Gaps));
        Close.Within(1e-8, gaps.Zip(joint.Gaps[1], (now, before) => before - now), faces.SelectMany(face => face.UpperDisplacements.Zip(face.LowerDisplacements, (a, b) => a - b)));
        Close.Within(1e-8, joint.Compliances[1] * Vector<double>.Build.Dense(40, node => forces[node] - forces[40 + node]), faces[0].LowerDisplacements);
    }

    [Fact]
    public async Task Score_OfWholeLayoutsOverSeveralBatches_KeepsTheirOrder()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        var joint = TestJoint.Random(3, holes: 8);
        int[][] distinct = [[], [4], .. Oracle.Combinations(8, 3)];
        int[][] layouts = [.. Enumerable.Repeat(distinct, 160).SelectMany(copy => copy)];

        List<Measures> measures = await mesh.Client.ScoreAsync(await mesh.StoreAsync(joint), layouts, new Criterion()).ToListAsync();

        var oracle = new Oracle(joint);
        double[] expected = [.. distinct.Select(holes => oracle.Measure(new Domain.HoleSet(holes)).MaxGap)];
        Close.Within(1e-8, Enumerable.Repeat(expected, 160).SelectMany(copy => copy), measures.Select(measure => measure.MaxGap));
    }

    [Fact]
    public async Task SearchPatches_WithABadField_NamesIt()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        var good = new SearchPatchesRequest
        {
            ModelId = await mesh.StoreAsync(TestJoint.Random(1)),
            Base = new Layout { Holes = { 0, 1, 8 } },
            Patches = { new Patch { Holes = { 0, 1, 2, 3, 4, 5 } }, new Patch { Holes = { 9 } } },
            Margin = 200,
            MaxSolves = 100,
        };
        Task Refused(string field, Action<SearchPatchesRequest> spoil)
        {
            SearchPatchesRequest request = good.Clone();
            spoil(request);
            return Calls.RefusedAsync(StatusCode.InvalidArgument, field, () => mesh.Client.Solver.SearchPatchesAsync(request).ResponseAsync);
        }

        Assert.Equal([true, false], (await mesh.Client.Solver.SearchPatchesAsync(good)).Moves.Select(move => move.Add.Count > 0));
        await Refused("patches", request => request.Patches.Clear());
        await Refused("patches", request => request.Patches[1].Holes.Add(10));
        await Refused("patches", request => request.Patches[1].Holes.Add(9));
        await Refused("patches", request => request.Patches[0].Change = 2);
        await Refused("base.shares", request => request.Base.Shares.Add([1, 0.5, 1]));
        await Refused("heat", request => request.Heat = double.NaN);
        await Refused("max_solves", request => request.MaxSolves = 0);
    }

    [Fact]
    public async Task ScoreBatch_WithABadField_NamesIt()
    {
        TestMesh mesh = await SharedMesh.GetAsync();
        string modelId = await mesh.StoreAsync(TestJoint.Random(1));
        Task Refused(string field, Action<ScoreBatchRequest> spoil, StatusCode code = StatusCode.InvalidArgument)
        {
            var request = new ScoreBatchRequest { ModelId = modelId, Base = new Layout { Holes = { 1 } }, Moves = { new Move() } };
            spoil(request);
            return Calls.RefusedAsync(code, field, () => mesh.Client.Solver.ScoreBatchAsync(request).ResponseAsync);
        }

        await Refused("model_id", request => request.ModelId = new string('a', 64), StatusCode.NotFound);
        await Refused("moves", request => request.Moves.Clear());
        await Refused("base.holes", request => request.Base.Holes.Add(10));
        await Refused("base.shares", request => request.Base.Shares.Add(1.5));
        await Refused("moves[0].add", request => request.Moves[0].Add.Add(1));
        await Refused("moves[0].add", request => request.Moves[0].Add.Add(-1));
        await Refused("moves[0].remove", request => request.Moves[0].Remove.Add(2));
        await Refused("samples", request => request.Samples.Add(1));
        await Refused("criterion.tolerance", request => request.Criterion = new Criterion { Tolerance = 0 });
    }
}
