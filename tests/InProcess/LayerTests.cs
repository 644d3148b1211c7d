namespace FixtureMesh.Tests.InProcess;

public class LayerTests
{
    [Fact]
    public async Task InProcessTest_CanStartNoServiceAsAProcess_AndNoPostgres()
    {
        using var cluster = new Cluster();
        await using var database = new Postgres();
        Func<Task>[] attempts =
        [
            () => cluster.StartAsync("ModelStore", Cluster.NewAddress()),
            () => database.InitializeAsync().AsTask(),
        ];

        foreach (Func<Task> attempt in attempts)
            Assert.Contains("tests/EndToEnd", (await Assert.ThrowsAsync<InvalidOperationException>(attempt)).Message);
    }
}
