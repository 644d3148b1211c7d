[assembly: AssemblyFixture(typeof(SharedMesh))]

namespace FixtureMesh.Tests.Support;

/// <summary>
/// One host for all the tests that only add models and runs. A test that names a run, lists what is stored or damages
/// it must start a <see cref="TestMesh"/> of its own.
/// </summary>
public sealed class SharedMesh : IAsyncDisposable
{
    private readonly Lazy<Task<TestMesh>> _mesh = new(() => TestMesh.StartAsync());

    internal static async Task<TestMesh> GetAsync()
    {
        Layers.Require(Layer.InProcess, "use the shared services");
        SharedMesh shared = (await TestContext.Current.GetFixture<SharedMesh>())!;
        return await shared._mesh.Value;
    }

    public async ValueTask DisposeAsync()
    {
        if (_mesh.IsValueCreated)
            await (await _mesh.Value).DisposeAsync();
    }
}
