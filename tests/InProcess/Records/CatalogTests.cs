using FixtureMesh.Cli;
using FixtureMesh.ModelStore.Listing;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Records;

public sealed class CatalogTests
{
    [Fact]
    public async Task Listings_MatchTheFolder_WhoeverChangesIt_AndWhateverStateTheCatalogIsIn()
    {
        using var data = new Scratch();
        var folder = new ModelFolder(data["models"]);
        var random = new Random(4);
        List<(string Id, string Joint)> stored = [];
        for (int round = 0; round < 8; round++)
        {
            await using TestMesh mesh = await TestMesh.StartAsync(data.Root);
            for (int step = 0; step < 6; step++)
            {
                JointUpload upload = TestJoint.Random(1, nodes: 8, holes: 2).ToUpload($"joint {random.Next(3)}");
                upload.Joint.Samples[0] = $"MSN {round}{step}";
                bool isOurs = stored.Count == 0 || random.Next(2) == 0;
                Model model = isOurs ? await mesh.Client.UploadAsync(upload) : folder.Add(LikeTheFirst(upload.Joint));
                stored.Add((model.ModelId, model.Name));

                // A folder's time has the grain of the kernel's clock.
                await Task.Delay(12);
                if (random.Next(3) == 0)
                    await CompareAsync(mesh.Client, stored);
            }

            File.Delete(data[$"models/manifests/{stored[^2].Id}"]);
            stored.RemoveAt(stored.Count - 2);
            await CompareAsync(mesh.Client, stored);
            var sought = new ListModelsRequest { ModelId = stored[^1].Id };
            sought = new()
            {
                JointId = (await mesh.Client.Models.ListModelsAsync(sought)).Models[0].JointId,
                Aircraft = $"msn00{round}5",
            };
            Assert.Equal(stored[^1].Id, (await mesh.Client.Models.ListModelsAsync(sought)).Models.Single().ModelId);
            mesh.Service<ModelCatalog>().Dispose();
            if (round % 3 == 1)
                File.WriteAllText(data["models/catalog.db"], new string('x', 5000));
        }

        Joint LikeTheFirst(Joint named)
        {
            Joint first = folder.Find(stored[0].Id)!.Joint;
            (first.Name, first.Samples[0]) = (named.Name, named.Samples[0]);
            return first;
        }
    }

    private static async Task CompareAsync(FixtureMeshClient client, List<(string Id, string Joint)> stored)
    {
        async Task<List<string>> PagesAsync(ListModelsRequest request)
        {
            ListModelsResponse page = await client.Models.ListModelsAsync(new(request) { PageSize = 4 });
            List<string> rest =
                page.NextPageToken.Length > 0 ? await PagesAsync(new(request) { PageToken = page.NextPageToken }) : [];
            return [.. page.Models.Select(model => model.ModelId), .. rest];
        }

        Assert.Equal(stored.Select(model => model.Id).Order(StringComparer.Ordinal), await PagesAsync(new()));
        List<StoredJoint> joints = await client.AllJointsAsync(default).ToListAsync();
        Assert.Equal(stored.Select(model => model.Joint).Distinct().Order(), joints.Select(joint => joint.Own.Name));
        foreach (StoredJoint joint in joints)
        {
            string[] own = [.. stored.Where(model => model.Joint == joint.Own.Name).Select(model => model.Id)];
            Assert.Equal((own[0], own.Length), (joint.Own.ModelId, joint.Models));
            Assert.Equal(own.Reverse(), await PagesAsync(new() { JointId = joint.Own.JointId }));
        }
    }
}
