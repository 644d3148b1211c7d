using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Services;

public sealed class SolverCacheTests : IDisposable
{
    /// <summary>Enough for the disk cache. Its matrix takes 8.1 MB.</summary>
    private const int Nodes = 1000;

    private readonly Scratch _data = new();

    private string[] CachedMatrices => Directory.Exists(_data["cache"])
        ? [.. Directory.GetFiles(_data["cache"]).Where(file => new FileInfo(file).Length > 1 << 20)]
        : [];

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task ReplaceGaps_ForManyAircraft_KeepsOneStructureAndReadsNoMatrixAgain()
    {
        await using TestMesh mesh = await TestMesh.StartAsync(_data.Root);
        string first = (await mesh.Client.UploadAsync(Springs(1e-3))).ModelId;
        Assert.Equal(Expected(1e-3), await GapAsync(mesh, first), 1e-9);
        DamageMatrices();

        for (int aircraft = 1; aircraft <= 40; aircraft++)
        {
            var gaps =
                TestJoint.SampleInMm("next", Enumerable.Repeat(2.0 + aircraft, Nodes));
            Model next = (await mesh.Client.Models.ReplaceGapsAsync(new() { ModelId = first, Samples = { gaps } }))
                .Model;
            Assert.Equal(Expected(1e-3) + aircraft, await GapAsync(mesh, next.ModelId), 1e-9);
        }

        Assert.Equal((4, 1), mesh.Service<ModelCache>().Count);
    }

    [Fact]
    public async Task Solve_InALaterProcess_MapsTheStructureWithoutReadingTheParts()
    {
        string modelId = await SolveAsync(1e-3);
        DamageMatrices();

        await using TestMesh later = await TestMesh.StartAsync(_data.Root);

        Assert.Equal(Expected(1e-3), await GapAsync(later, modelId), 1e-9);
    }

    [Theory]
    [InlineData("a changed bit")]
    [InlineData("a torn write")]
    [InlineData("a cut")]
    [InlineData("another joint's file")]
    public async Task Solve_WithDamagedCacheFiles_MakesThemAgain(string damage)
    {
        await SolveAsync(2e-3);
        byte[] other = File.ReadAllBytes(CachedMatrices.Single());
        Directory.Delete(_data["cache"], recursive: true);
        await SolveAsync(1e-3);
        Dictionary<string, byte[]> whole = Directory.GetFiles(_data["cache"])
            .ToDictionary(file => file, File.ReadAllBytes);
        foreach ((string file, byte[] bytes) in whole)
        {
            File.WriteAllBytes(file, damage switch
            {
                "a changed bit" => [.. bytes[..6], (byte)(bytes[6] ^ 1), .. bytes[7..]],
                "a torn write" => [.. new byte[4096], .. bytes[4096..]],
                "a cut" => bytes[..(bytes.Length / 2)],
                _ => other,
            });
        }

        await SolveAsync(1e-3);

        Assert.Equal(2, whole.Count);
        Assert.All(whole, file => Assert.True(file.Value.AsSpan().SequenceEqual(File.ReadAllBytes(file.Key))));
    }

    [Fact]
    public async Task DiskCache_PastItsBudget_DropsDeadDraftsAndTheFileOpenedLongestAgo()
    {
        string draft = _data.Write("cache/of-a-killed-solver.cache-draft", new byte[2 << 20]);
        await SolveAsync(1e-3, ("DISK_CACHE_MB", 20));
        string first = CachedMatrices.Single();
        await SolveAsync(2e-3, ("DISK_CACHE_MB", 20));
        string second = CachedMatrices.Single(file => file != first);
        await SolveAsync(1e-3, ("DISK_CACHE_MB", 20));

        await SolveAsync(3e-3, ("DISK_CACHE_MB", 20));

        Assert.Equal(
            (2, true, false, false),
            (CachedMatrices.Length, File.Exists(first), File.Exists(second), File.Exists(draft)));
    }

    [Fact]
    public async Task Solve_WhereTheDiskCacheIsTooSmallOrCannotBeWritten_WorksInMemory()
    {
        await SolveAsync(1e-3, ("DISK_CACHE_MB", 5));
        await SolveAsync(1e-3, ("DISK_CACHE", _data.Write("a-file", "")));

        Assert.Empty(CachedMatrices);
    }

    /// <summary>
    /// Separate springs on a rigid base. Only node 0 counts; it has a fastener of 100 N and a load of 50 N.
    /// </summary>
    private static JointUpload Springs(double compliance)
    {
        var upload = new JointUpload { Joint = { FastenerForce = 100, Samples = { "first" }, ToleranceZone = { 0 } } };
        double[] matrix = new double[Nodes * Nodes];
        for (int node = 0; node < Nodes; node++)
            matrix[node * (Nodes + 1)] = compliance;
        upload.Joint.Nodes.AddRange(Enumerable.Range(0, Nodes).Select(node => new Node { Id = $"{node}", X = node }));
        upload.Joint.Holes.Add(new Hole { Id = "H1" });
        upload.Joint.Parts.Add(
            new Part { ComplianceArrayId = upload.AddArray(matrix), Loads = { new Load { Force = 50 } } });
        upload.Joint.Parts.Add(new Part { Rigid = true });
        upload.Joint.GapArrayIds.Add(upload.AddArray(Enumerable.Repeat(2.0, Nodes).ToArray()));
        return upload;
    }

    private static double Expected(double compliance) => 2 - 150 * compliance;

    private static async Task<double> GapAsync(TestMesh mesh, string modelId) =>
        (await mesh.Client.ScoreAsync(modelId, [[0]], new Criterion()).SingleAsync()).MaxGap;

    private async Task<string> SolveAsync(double compliance, params (string, object)[] settings)
    {
        await using TestMesh mesh = await TestMesh.StartAsync(_data.Root, settings);
        string modelId = (await mesh.Client.UploadAsync(Springs(compliance))).ModelId;
        Assert.Equal(Expected(compliance), await GapAsync(mesh, modelId), 1e-9);
        return modelId;
    }

    /// <summary>From here on, whatever reads a part's matrix gets DATA_LOSS.</summary>
    private void DamageMatrices()
    {
        string matrix = Directory.GetFiles(_data["models/arrays"]).Single(file => new FileInfo(file).Length > 1 << 20);
        File.WriteAllBytes(matrix, new byte[8 * Nodes * Nodes]);
    }
}
