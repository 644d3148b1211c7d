namespace FixtureMesh.Tests.EndToEnd.History;

/// <summary>The last release's own tool, built from its commit, against this one.</summary>
public class ReleasedTests
{
    private const string Commit = "1b2fe75";

    [Fact]
    public async Task WhatTheReleaseStored_OpensAndVerifies_AndItsClientFlagsAndFieldsStillWork()
    {
        string checks = Repository.Shared("accept.py");
        ToolResult known = await Child.RunAsync("git", ["cat-file", "-e", Commit], folder: Repository.Root);
        Assert.SkipUnless(known.Code == 0, $"this clone does not hold the release's commit, {Commit}");
        using var folder = new Scratch();
        (await Child.RunAsync("git", ["archive", "--output", folder["release.tar"], Commit], folder: Repository.Root))
            .Succeeded();
        System.Formats.Tar.TarFile.ExtractToDirectory(folder["release.tar"], folder.Root, overwriteFiles: false);
        await Child.BuildAsync(
            folder.Root, "publish", "clients/Cli", "-o", folder["tool"], "-p:PublishReadyToRun=false");

        using var check = new Child(
            "/usr/bin/python3", [checks, Child.ToolPath, "released", "--old", folder["tool/fixturemesh"]]);
        ToolResult result = await check.EndAsync(Child.LongPatience);

        Assert.Contains("old runs and archives verify", result.Succeeded().Out);
        await RequireClearRefusalsAsync(folder["tool/fixturemesh"]);
        await RequireOldSolverNoticedAsync(folder["tool/FixtureMesh.ContactSolver"]);
    }

    /// <summary>Behind a new optimizer, it passes over the thrust, and answers with no drilling gap.</summary>
    private static async Task RequireOldSolverNoticedAsync(string solver)
    {
        using var cluster = new Cluster();
        string optimizer = Cluster.NewAddress();
        (cluster.Shared["MODEL_STORE"], cluster.Shared["SOLVER"]) = (Cluster.NewAddress(), Cluster.NewAddress());
        await Task.WhenAll(
            cluster.StartAsync([solver], cluster.EnvironmentOf("ContactSolver", cluster.Shared["SOLVER"])),
            cluster.StartAsync("ModelStore", cluster.Shared["MODEL_STORE"]),
            cluster.StartAsync("Optimizer", optimizer));
        (string joint, string layouts) = (TestJoint.Random(1).WriteTo(cluster.Files), cluster.Files.Write("l", "H1"));

        ToolResult result = await Child.RunAsync(
            Child.ToolPath,
            ["solve", joint, "--layouts", layouts, "--drill-thrust", 900, "--server", optimizer],
            [new("FIXTUREMESH_TOKEN", Cluster.Token(Hosting.Security.Access.Submitter))]);

        Assert.True(result.Error.Contains("server is too old"), result.Out + result.Error);
    }

    /// <summary>Where the two cannot work together, neither blames the user's files.</summary>
    private static async Task RequireClearRefusalsAsync(string released)
    {
        using var tool = new Tool();
        string joint = TestJoint.Random(1).WriteTo(tool.Files), address = Cluster.NewAddress();
        await tool.JsonAsync("optimize", joint, "--fasteners", 1, "--run-id", "r");
        await tool.JsonAsync("export", "r", "--out", tool.Files["r.archive"]);
        (await Child.RunAsync(released, ["verify", tool.Files["r.archive"]])).Refused("format version 2", "upgrade");

        using var server = new Child(released, ["serve", "--listen", address, "--data", tool.Files["old"]]);
        await server.SaidAsync("gRPC");
        object[][] commands =
        [
            ["solve", Repository.At("examples/splice"), "--layout", "H01"],
            ["solve", joint, "--layout", "H1", "--drill-thrust", 9, "--objective", "drilling-gap"],
            ["optimize", joint, "--fasteners", 1, "--drill-thrust", 9],
            ["explain", "r"],
        ];
        foreach (object[] command in commands)
            Assert.Contains("server is too old", (await Tool.RunPlainAsync([.. command, "--server", address])).Error);
    }
}
