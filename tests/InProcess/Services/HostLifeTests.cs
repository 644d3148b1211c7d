using FixtureMesh.Optimizer.Runs;

namespace FixtureMesh.Tests.InProcess.Services;

public class HostLifeTests
{
    [Fact]
    public async Task Host_ThatHasStopped_IsFreed()
    {
        WeakReference scheduler = await UseAHostAsync();

        await Eventually.TrueAsync(async () =>
        {
            await Task.Delay(200);
            GC.Collect();
            return !scheduler.IsAlive;
        });
    }

    private static async Task<WeakReference> UseAHostAsync()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        await mesh.Client.RunAsync(new() { ModelId = await mesh.StoreAsync(TestJoint.Random(1)), Fasteners = 1 });
        return new WeakReference(mesh.Service<RunScheduler>());
    }
}
