using System.Security.Cryptography;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Tests.InProcess.Services;

public class ModelApiTests
{
    private static readonly string Absent = new('0', 64);

    [Fact]
    public async Task Upload_OfAStiffness_StoresItsInverseUnderTheManifestsHash()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        var joint = TestJoint.Random(1, nodes: 300);
        JointUpload upload = joint.ToUpload();
        upload.Joint.Parts[0].StiffnessArrayId = upload.AddArray(joint.Compliances[0].Inverse().ToRowMajorArray());
        List<string> progress = [];

        Model model = await mesh.Client.UploadAsync(upload, progress.Add);

        GetModelResponse stored = await mesh.Client.Models.GetModelAsync(new GetModelRequest { ModelId = model.ModelId });
        List<double> compliance = [];
        await mesh.Client.Models.ReadRowsAsync(stored.Joint.Parts[0].ComplianceArrayId, 300, (_, row) => compliance.AddRange(row), default);
        Close.Within(1e-14, joint.Compliances[0].ToRowMajorArray(), compliance);
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(stored.Manifest.Span)), model.ModelId);
        Assert.Equal(2, progress.Count);
        Assert.Equal(model, await mesh.Client.UploadAsync(upload, _ => Assert.Fail("a stored part was reduced again")));
    }

    [Fact]
    public async Task ListModels_InPages_GivesEachOnce()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        string[] ids = await Task.WhenAll(Enumerable.Range(0, 3).Select(seed => mesh.StoreAsync(TestJoint.Random(seed))));

        ListModelsResponse first = await mesh.Client.Models.ListModelsAsync(new ListModelsRequest { PageSize = 2 });
        ListModelsResponse second = await mesh.Client.Models.ListModelsAsync(new ListModelsRequest { PageSize = 2, PageToken = first.NextPageToken });

        Assert.Equal(ids.Order(StringComparer.Ordinal), first.Models.Concat(second.Models).Select(model => model.ModelId));
        Assert.Empty(second.NextPageToken);
    }

    [Fact]
    public async Task CreateModel_WithABadField_NamesIt()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        Task Refused(string field, Action<JointUpload> spoil, StatusCode code = StatusCode.InvalidArgument)
        {
            JointUpload upload = TestJoint.Random(1, nodes: 2, holes: 2).ToUpload();
            spoil(upload);
            return Calls.RefusedAsync(code, field, () => mesh.Client.UploadAsync(upload));
        }

        await Refused("joint.parts", upload => upload.Joint.Parts.RemoveAt(1));
        await Refused("joint.fastener_force", upload => upload.Joint.FastenerForce = double.NaN);
        await Refused("joint.nodes[1].id", upload => upload.Joint.Nodes[1].Id = "1");
        await Refused("joint.holes[0].node", upload => upload.Joint.Holes[0].Node = -1);
        await Refused("joint.gap_array_ids[0]", upload => upload.Joint.GapArrayIds[0] = upload.AddArray(new[] { 1, double.NaN }));
        await Refused("joint.gap_array_ids[0]", upload => upload.Joint.GapArrayIds[0] = Absent, StatusCode.NotFound);
        await Refused("joint.parts[1].compliance_array_id", upload => upload.Joint.Parts[1].ComplianceArrayId = "../../history.db");
        foreach (double[] matrix in new double[][] { [1, 0, 0], [2, 1, 0, 2], [1, 2, 2, 1], [1, double.NaN, 0, 1] })
            await Refused("joint.parts[0].stiffness_array_id", upload => upload.Joint.Parts[0].StiffnessArrayId = upload.AddArray(matrix));
    }

    [Theory]
    [InlineData(16, "data")]
    [InlineData(1L << 50, "total_bytes")]
    public async Task UploadArray_CutShortOrTooLarge_StoresNothing(long announced, string field)
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        using var call = mesh.Client.Models.UploadArray();
        await call.RequestStream.WriteAsync(new UploadArrayRequest { TotalBytes = announced, Data = ByteString.CopyFrom(new byte[8]) });
        await call.RequestStream.CompleteAsync();

        await Calls.RefusedAsync(StatusCode.InvalidArgument, field, () => call.ResponseAsync);

        Assert.DoesNotContain(Directory.GetFiles(mesh.Data, "*", SearchOption.AllDirectories), file => file.Contains("arrays"));
    }

    [Fact]
    public async Task Solve_OnADamagedArray_SaysSoInsteadOfAnswering()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        JointUpload upload = TestJoint.Random(1).ToUpload();
        Model model = await mesh.Client.UploadAsync(upload);
        File.WriteAllBytes(Path.Combine(mesh.Data, "models/arrays", upload.Joint.GapArrayIds[0]), new byte[40 * 8]);

        var failure = await Assert.ThrowsAsync<RpcException>(async () => await mesh.Client.ScoreAsync(model.ModelId, [[1]], new Criterion()).ToListAsync());

        Assert.Equal(StatusCode.DataLoss, failure.StatusCode);
    }
}
