using System.Net.Sockets;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.EndToEnd.Operations;

public sealed class AddressTests : IDisposable
{
    private readonly Cluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [Theory]
    [InlineData("[::]")]
    [InlineData("localhost")]
    public async Task Services_ThatReachEachOtherOverIpv6_ServeCallersOfBothFamilies(string listener)
    {
        bool hasIpv6 = Socket.OSSupportsIPv6 && File.Exists("/proc/net/if_inet6")
            && File.ReadAllText("/proc/net/if_inet6").Contains(" lo");
        Assert.SkipUnless(hasIpv6, "this machine has no IPv6 on loopback");
        (int store, int solver, int optimizer) = (Child.FreePort(), Child.FreePort(), Child.FreePort());
        (_cluster.Shared["MODEL_STORE"], _cluster.Shared["SOLVER"]) =
            ($"http://[::1]:{store}", $"http://[::1]:{solver}");
        await Task.WhenAll(
            _cluster.StartAsync("ModelStore", $"http://[::1]:{store}"),
            _cluster.StartAsync("ContactSolver", $"http://[::1]:{solver}"),
            _cluster.StartAsync("Optimizer", $"http://{listener}:{optimizer}"));
        FixtureMeshClient overFour = _cluster.Client($"http://127.0.0.1:{optimizer}"),
        overSix = _cluster.Client($"http://[::1]:{optimizer}");

        Model model = await overFour.UploadAsync(TestJoint.Random(1).ToUpload());
        Run run = await overSix.RunAsync(new RunSpec { ModelId = model.ModelId, Fasteners = 2 });

        Assert.Equal(RunState.Finished, run.State);
    }
}
