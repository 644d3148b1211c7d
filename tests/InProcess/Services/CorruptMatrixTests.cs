using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.ModelStore.Preparation;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Services;

/// <summary>No wrong compliance is stored, and none that release 1.0 stored is used.</summary>
public sealed class CorruptMatrixTests : IDisposable
{
    private readonly Tool _tool = new();

    private ModelFolder Folder => new(Path.Combine(_tool.Data, "models"));

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void Store_OfAReductionThatWentWrong_FailsAndStoresNothing()
    {
        Joint joint = TestJoint.Random(1, nodes: 2, holes: 1).ToUpload().Joint;
        string stiffness = Folder.Arrays.Add(MemoryMarshal.AsBytes<double>([2, 0, 0, 4]));
        var part = new Part { Name = "skin", StiffnessArrayId = stiffness };
        var reducer = new PartReducer(Folder, joint, part, "field", 1, _ => { });
        var wrong = new SquareMatrix(2) { [0, 0] = 0.5, [1, 1] = 0.2500001 };

        var failure = Assert.Throws<StorageException>(() =>
            reducer.Store(wrong, rows => PartReducer.ProbeDense(Folder, part, 2, rows)));

        Assert.Contains("part skin does not fit", failure.Message);
        Assert.Single(Directory.GetFiles(_tool.Data, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task Upload_WhenTheStoredStiffnessIsDamaged_IsNotReduced()
    {
        JointUpload upload = JointReader.Read(WriteDenseJoint()).Upload;
        string id = upload.Joint.Parts[0].StiffnessArrayId;
        Folder.Arrays.Add(MemoryMarshal.AsBytes<double>([.. upload.Arrays[id].ToArray().Select(term => 2 * term)]), id);
        await using TestMesh mesh = await TestMesh.StartAsync(_tool.Data);

        Assert.Equal(
            StatusCode.DataLoss,
            (await Assert.ThrowsAsync<RpcException>(() => mesh.Client.UploadAsync(upload))).StatusCode);
    }

    [Fact]
    public async Task Run_OnACorruptInverse_OpensButFailsVerifyWithTheCause()
    {
        string path = WriteDenseJoint();
        (string modelId, double truth) = await StoreAsReleaseOneAsync(path, error: 0.05);

        await AssertCorruptAsync(modelId);
        Assert.Equal(truth, (await _tool.JsonAsync("optimize", path, "--fasteners", 2)).Number("maxGap"));
    }

    [Fact]
    public async Task Run_OnACorruptCondensation_IsDoubtedUntilItsJointIsStoredAgainAndThenFailsVerify()
    {
        string path = Repository.At("examples/dmig");
        (string modelId, double truth) = await StoreAsReleaseOneAsync(path, error: 0.05);
        Assert.Contains("not checked yet", (await _tool.RunAsync("verify", "old")).Succeeded().Error);
        await _tool.JsonAsync("export", "old", "--out", _tool.Files["doubted.archive"]);
        Assert.Contains("not checked", (await _tool.RunAsync("verify", _tool.Files["doubted.archive"])).Error);
        Assert.Contains("not checked yet", (await _tool.RunAsync("solve", modelId, "--layout", "")).Error);
        Assert.Equal("unchecked", (await _tool.JsonAsync("recheck")).Items("models").Single().Text("soundness"));

        Assert.Equal(truth, (await _tool.JsonAsync("optimize", path, "--fasteners", 2)).Number("maxGap"));

        await AssertCorruptAsync(modelId);
        Directory.Delete(Path.Combine(Folder.Root, "checks"), recursive: true);
        await _tool.JsonAsync("check", path);
        await AssertCorruptAsync(modelId);
    }

    [Fact]
    public async Task Recheck_WithNoRecordOfWhereAMatrixCameFrom_DoesNotCallItSound()
    {
        (string modelId, _) = await StoreAsReleaseOneAsync(WriteDenseJoint(), error: 0.05);
        Directory.Delete(Path.Combine(Folder.Root, "reduced"), recursive: true);
        string given = (await _tool.JsonAsync("check", TestJoint.Random(2).WriteTo(_tool.Files))).Text("modelId")!;

        JsonElement found = await _tool.JsonAsync("recheck");

        Assert.Equal(
            new Dictionary<string, string?> { [modelId] = "unchecked", [given] = "given" },
            found.Items("models").ToDictionary(model => model.Text("modelId")!, model => model.Text("soundness")));
        Assert.Equal(0, found.Number("sound"));
    }

    [Fact]
    public async Task Store_AfterTwoReductionsAreSwapped_GivesTheSameModel()
    {
        string path = WriteDenseJoint(), modelId = (await _tool.JsonAsync("check", path)).Text("modelId")!;
        string[] entries = Directory.GetFiles(Path.Combine(Folder.Root, "reductions"));
        foreach (string entry in entries.Skip(1))
            File.Copy(entries[0], entry, overwrite: true);

        Assert.Equal(modelId, (await _tool.JsonAsync("check", path)).Text("modelId"));
    }

    [Fact]
    public async Task Recheck_OfATruncatedCompliance_FailsUntilTheJointIsStoredAgain()
    {
        string path = WriteDenseJoint(), modelId = (await _tool.JsonAsync("check", path)).Text("modelId")!;
        Folder.Arrays.Add(new byte[4000], Folder.Find(modelId)!.Joint.Parts[0].ComplianceArrayId);

        ToolResult damaged = await _tool.RunAsync("recheck");

        Assert.Equal((1, true), (damaged.Code, damaged.Out.Contains("DAMAGED")));
        await _tool.JsonAsync("check", path);
        Assert.Equal(1, (await _tool.JsonAsync("recheck")).Number("sound"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Model_ThatReleaseOneStoredRight_KeepsItsIdAndIsFoundSound(bool isDense)
    {
        string path = isDense ? WriteDenseJoint() : Repository.At("examples/dmig");
        (string modelId, _) = await StoreAsReleaseOneAsync(path, error: 0);

        Assert.Equal(modelId, (await _tool.JsonAsync("check", path)).Text("modelId"));

        Assert.Empty((await _tool.JsonAsync("recheck")).Items("models"));
        Assert.Empty((await _tool.JsonAsync("verify", "old")).Items("warnings"));
    }

    private async Task AssertCorruptAsync(string modelId)
    {
        Assert.Equal(1, (await _tool.RunAsync("export", "old", "--out", _tool.Files["old.pdf"])).Code);
        Assert.Equal(1, (await _tool.RunAsync("export", "old", "--out", _tool.Files["old.csv"])).Code);
        await _tool.JsonAsync("export", "old", "--out", _tool.Files["old.archive"]);
        Assert.NotEmpty((await _tool.JsonAsync("replay", "old")).Texts());
        Assert.False((await _tool.JsonAsync("report", "old", "--out", _tool.Files["old.html"])).Flag("valid"));
        object[][] refused =
        [
            ["verify", "old"], ["verify", _tool.Files["old.archive"]], ["recheck"], ["solve", modelId, "--layout", ""],
            ["optimize", modelId, "--fasteners", 2, "--run-id", "old"],
        ];
        foreach (object[] words in refused)
        {
            ToolResult result = await _tool.RunAsync(words);
            Assert.Equal((1, true), (result.Code, (result.Out + result.Error).Contains("is corrupt")));
        }

        Assert.Equal(
            ["old"],
            JsonElement.Parse((await _tool.RunAsync("recheck", "--json")).Out).Items("models").Single().Texts("runs"));
        await using TestMesh mesh = await TestMesh.StartAsync(_tool.Data);
        Func<Task>[] calls =
        [
            async () => await mesh.Client.ScoreAsync(modelId, [[0]], new Criterion()).ToListAsync(),
            async () => await mesh.Client.Solver.MapLayoutAsync(new() { ModelId = modelId }),
            async () => await mesh.Client.Models.ReplaceGapsAsync(new() { ModelId = modelId }),
            () => mesh.Client.StartAsync(new RunSpec { ModelId = modelId, Fasteners = 1 }),
        ];
        foreach (Func<Task> call in calls)
            Assert.Equal(StatusCode.DataLoss, (await Assert.ThrowsAsync<RpcException>(call)).StatusCode);
    }

    private string WriteDenseJoint()
    {
        var joint = TestJoint.Random(1);
        string path = (joint with { Compliances = [.. joint.Compliances.Select(c => c.Inverse())] })
            .WriteTo(_tool.Files);
        return _tool.Files.Write("joint.json", File.ReadAllText(path).Replace("compliance", "stiffness"));
    }

    /// <summary>
    /// Leaves the data folder as release 1.0 would, with the run "old" on a first part whose compliance is off by a
    /// share. Returns the model's id, and the run's largest gap as it should have been.
    /// </summary>
    private async Task<(string ModelId, double Truth)> StoreAsReleaseOneAsync(string path, double error)
    {
        JsonElement right = await _tool.JsonAsync("optimize", path, "--fasteners", 2);
        string rightId = right.GetProperty("spec").Text("modelId")!;
        (Joint stored, Joint given) = (Folder.Find(rightId)!.Joint, JointReader.Read(path).Joint);
        string sound = stored.Parts[0].ComplianceArrayId;
        double[] spoilt = [.. Folder.ReadArray(sound).Select(term => term * (1 + error))];
        File.Delete(Path.Combine(Folder.Root, "arrays", sound));
        File.Delete(Path.Combine(Folder.Root, "manifests", rightId));
        File.Delete(_tool.History);
        Directory.Delete(Path.Combine(Folder.Root, "witness"), recursive: true);
        stored.Parts[0].ComplianceArrayId = Folder.Arrays.Add(MemoryMarshal.AsBytes(spoilt.AsSpan()));
        string modelId = Folder.Add(stored).ModelId;
        await _tool.JsonAsync("optimize", modelId, "--fasteners", 2, "--run-id", "old");

        Directory.Delete(Path.Combine(Folder.Root, "reductions"), recursive: true);
        Directory.Delete(Path.Combine(Folder.Root, "checks"), recursive: true);
        var cache = new HashedFolder(Path.Combine(Folder.Root, "reduced"));
        foreach ((Part source, Part result) in given.Parts.Concat(stored.Parts).Zip(stored.Parts.Concat(stored.Parts)))
            cache.Add(
                Encoding.ASCII.GetBytes(result.ComplianceArrayId),
                Hashes.Of(Reductions.RecipeOf(source, given.Nodes).ToByteArray()));
        return (modelId, right.Number("maxGap"));
    }
}
