using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.Records;

/// <summary>Whatever is taken out of a store shows.</summary>
public sealed class LossTests : IAsyncLifetime
{
    private const string Garbled = "UPDATE events SET data = substr(data, 1, 40) WHERE";

    private readonly Plant _plant = new();

    private Tool Tool => _plant.Tool;

    public async ValueTask InitializeAsync()
    {
        foreach (string name in new[] { "kept", "gone", "last" })
            await _plant.PassAsync(name, "--label", $"serial={name}");
    }

    public ValueTask DisposeAsync()
    {
        _plant.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData("DELETE FROM events WHERE stream LIKE '%gone%'", "is lost")]
    [InlineData("DELETE FROM events WHERE stream = 'run-gone' AND type = 'Finished'", "lost its end")]
    [InlineData(Garbled + " stream = 'run-gone' AND type = 'Finished'", "is damaged")]
    [InlineData(Garbled + " stream = 'run-gone' AND position = 0", "is damaged")]
    public async Task Run_ThatIsLostOrDamaged_IsNamed_StillFound_KeepsItsId_AndIsMendedFromItsArchive(
        string edit, string problem)
    {
        await Tool.JsonAsync("export", "gone", "--out", Tool.Files["gone.archive"]);
        _plant.Edit(edit);

        Assert.Matches($"^gone: .*{problem}", Assert.Single(await _plant.FaultsAsync()));
        Assert.Single(await _plant.FaultsAsync("--hashes-only"));
        JsonElement found = Assert.Single(await _plant.RunsAsync("--label", "serial=gone", "--since", "2020-01-01"));
        Assert.Equal(("FAIL", true), (found.Text("verdict"), found.Flag("damaged")));
        Assert.Single(await _plant.RunsAsync("--label", "serial=kept"));
        Assert.Equal(
            ["PASS", "FAIL", "PASS"], (await Tool.JsonAsync("feed")).Items("runs").Select(run => run.Text("verdict")));
        Assert.Contains(problem, (await _plant.TryAsync("gone", "--fasteners", 2)).Error);
        Assert.Equal(1, (await Tool.RunAsync("verify", "gone")).Code);

        Assert.False((await Tool.JsonAsync("import", Tool.Files["gone.archive"])).Flag("wasPresent"));
        Assert.Empty(await _plant.FaultsAsync());
        Assert.Equal(3, (await _plant.RunsAsync("--verdict", "pass")).Length);
    }

    [Fact]
    public async Task Run_ReplacedByAnotherHonestOne_FailsItsOwnCheck_AndIsNotShown()
    {
        using var other = new Plant();
        await other.PassAsync("gone");
        _plant.Edit($"ATTACH '{other.Tool.History}' AS other; DELETE FROM events WHERE stream = 'run-gone'; "
            + "INSERT INTO events SELECT * FROM other.events WHERE stream = 'run-gone'");

        Assert.Contains("was replaced", (await Tool.RunAsync("verify", "gone")).Out);
        Assert.Contains("was replaced", (await Tool.RunAsync("export", "gone", "--out", Tool.Files["a.pdf"])).Error);
        Assert.Contains("gone: run gone was replaced", Assert.Single(await _plant.FaultsAsync()));
    }

    [Fact]
    public async Task Run_DeletedWithEveryTraceButTheLedger_IsStillNamed()
    {
        _plant.Edit($"DELETE FROM events WHERE stream IN ('run-gone', '{Forgery.DossierOf("gone")}') "
            + "OR stream = 'runs' AND position = 1");

        Assert.Contains("gone: run gone is lost", Assert.Single(await _plant.FaultsAsync()));
        Assert.Contains(
            "entry 1 of the list", Assert.Single(await _plant.RunsAsync("--label", "serial=gone")).Text("error"));
    }

    [Fact]
    public async Task Inspection_ThatFailedAndWasDeleted_LeavesNoPass()
    {
        await _plant.FailInspectionAsync("gone");
        _plant.Edit("DELETE FROM events WHERE stream = 'inspections-gone'");

        Assert.Equal("gone", Assert.Single(await _plant.RunsAsync("--verdict", "fail")).Text("runId"));
        Assert.Contains("gone.i1 is lost", (await Tool.RunAsync("verify", "gone")).Out);
        Assert.Contains("gone.i1 is lost", Assert.Single(await _plant.FaultsAsync("--hashes-only")));
        Assert.Equal("FAIL", (await Tool.JsonAsync("feed")).Items("inspections").Single().Text("verdict"));
    }

    [Theory]
    [InlineData("stream = 'inspections-gone' OR type = 'Inspected' AND stream LIKE 'ledger-run-%'", "gone.i1 is lost")]
    [InlineData("stream LIKE '%-gone' OR stream LIKE 'ledger-run-%'", "run gone was replaced")]
    public async Task Record_DeletedFromTheIndexToo_IsMissedByTheStoresCheck_WhichMendsTheIndex(
        string rows, string problem)
    {
        await _plant.FailInspectionAsync("gone");
        _plant.Edit($"DELETE FROM events WHERE {rows}");
        await _plant.PassAsync("gone", "--label", "serial=gone");

        Assert.Contains(await _plant.FaultsAsync(), fault => fault.Contains(problem));
        Assert.Contains(problem, (await Tool.RunAsync("verify", "gone")).Out);
    }

    [Fact]
    public async Task Trends_ThatHaveLostARun_SaySo_AndGetItBackFromACheck()
    {
        _plant.Edit("DELETE FROM events WHERE stream LIKE 'ledger-joint-%' AND position = 1");

        Assert.Contains("has lost some", (await Tool.RunAsync("trends", "test")).Error);
        Assert.Contains("lacked 1 record", (await Tool.RunAsync("verify", "--all")).Succeeded().Error);
        Assert.Equal(["kept", "gone", "last"],
            (await Tool.JsonAsync("trends", "test")).Items("rows").Select(row => row.Text("runId")));
    }

    [Fact]
    public async Task Models_ThatAreDeleted_AreMissedByBothChecks_AndComeBackWithAnArchive()
    {
        await Tool.JsonAsync("export", "kept", "--out", Tool.Files["kept.archive"]);
        Directory.Delete(Path.Combine(Tool.Data, "models"), recursive: true);

        ToolResult recheck = await Tool.RunAsync("recheck");
        Assert.Equal(["kept", "gone", "last"], (await _plant.FaultsAsync()).Select(fault => fault.Split(':')[0]));
        Assert.Equal((1, true), (recheck.Code, recheck.Out.Contains("runs on it: last, gone, kept")));

        Assert.True((await Tool.JsonAsync("import", Tool.Files["kept.archive"])).Flag("wasPresent"));
        Assert.Empty(await _plant.FaultsAsync());
    }

    [Theory]
    [InlineData("DELETE FROM events WHERE stream = 'ledger' AND position = 4", "is gone")]
    [InlineData(Garbled + " stream = 'ledger' AND position = 4", "is damaged")]
    public async Task Entry_ThatIsLost_StopsTheFeedUntilItIsSkippedKnowingly(string edit, string problem)
    {
        _plant.Edit(edit);

        JsonElement before = await Tool.JsonAsync("feed");
        ToolResult stopped = await Tool.RunAsync("feed", "--after", before.Text("cursor")!);
        JsonElement after = await Tool.JsonAsync("feed", "--after", stopped.Error.Trim().Split(' ')[^1]);

        Assert.Contains(problem, stopped.Error);
        Assert.Equal(
            ["kept", "last"], before.Items("runs").Concat(after.Items("runs")).Select(run => run.Text("runId")));
        Assert.Contains(await _plant.FaultsAsync(), fault => fault.Contains("entry 4"));
    }

    [Fact]
    public async Task Check_AfterACheckpoint_SeesJustTheRunsThatHaveChangedSince()
    {
        string checkpoint = await _plant.CheckpointAsync();
        await _plant.PassAsync("new");
        await _plant.FailInspectionAsync("kept");
        _plant.Edit("DELETE FROM events WHERE stream = 'run-gone'");

        JsonElement since = await Tool.JsonAsync("verify", "--all", "--after", checkpoint);

        Assert.Equal((2, await _plant.CheckpointAsync()), (since.Number("intactRuns"), since.Text("checkpoint")));
        Assert.Contains("not checked again", Assert.Single(since.Texts("warnings")));
        Assert.Single(await _plant.FaultsAsync("--checkpoint", checkpoint));
        (await Tool.RunAsync("verify", "--all", "--after", "7")).Refused("--after", "must be a checkpoint");
        (await Tool.RunAsync("verify", "kept", "--after", checkpoint)).Refused("needs --all");
    }

    [Fact]
    public async Task Ledger_DeletedWithItsWitness_IsGivenAwayByTheRuns()
    {
        _plant.Edit("DELETE FROM events WHERE stream LIKE 'ledger%' OR stream = 'run-gone'");
        Directory.Delete(Path.Combine(Tool.Data, "models/witness"), recursive: true);

        Assert.Equal(2, (await _plant.FaultsAsync()).Count(fault => fault.Contains("under another ledger")));
    }

    [Fact]
    public async Task Store_WithNothingInIt_IsNotValid()
    {
        using var empty = new Plant();

        Assert.Contains("no run at all", Assert.Single(await empty.FaultsAsync()));
    }
}
