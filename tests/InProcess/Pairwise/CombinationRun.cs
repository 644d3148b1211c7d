using System.Text.Json;

namespace FixtureMesh.Tests.InProcess.Pairwise;

/// <summary>One combination, run by the tool as "r" on a data folder of its own.</summary>
internal sealed class CombinationRun : IDisposable
{
    private const string Events = "events WHERE stream = 'run-r'";

    private readonly Combination _choice;

    public CombinationRun(Combination choice)
    {
        (_choice, Job) = (choice, new Job(choice));
        Command = ["optimize", Job.WriteTo(Tool.Files), .. Job.Options(), "--run-id", "r"];
    }

    public Tool Tool { get; } = new();

    public Job Job { get; }

    public object[] Command { get; }

    public long StoredEvents => Sql.Count(Tool.History, Events);

    public int[] StepsOf(JsonElement run) =>
        Array.ConvertAll(run.Texts(_choice.Has("elastic") ? "sequence" : "layout"), StripJoint.HoleIndex);

    /// <summary>
    /// These runs end too soon to be hit by chance. So the run is made, and its history is cut to half, as a kill would
    /// leave it. The last attempt must then end as the first did.
    /// </summary>
    /// <param name="failedAttempt">
    /// Goes on with the run in between, and is told how many events a whole one has.
    /// </param>
    public async Task<JsonElement> CutAndResumeAsync(Func<long, Task>? failedAttempt = null)
    {
        JsonElement undisturbed = await Tool.JsonAsync(Command);
        string[] decisions = await DecisionsAsync();
        long events = StoredEvents;
        Sql.CutBack(Tool.History, "r", 2 + decisions.Length / 2);
        if (failedAttempt is not null)
            await failedAttempt(events);

        JsonElement resumed = await Tool.JsonAsync(Command);

        int laterClaims = failedAttempt is null ? 1 : 2;
        Assert.Equal(events + laterClaims, StoredEvents);
        Assert.Equal(decisions, await DecisionsAsync());
        Assert.All(
            ["layout", "solves", "outcome", "provenOptimal", "leg"],
            field => Assert.Equal($"{undisturbed.GetProperty(field)}", $"{resumed.GetProperty(field)}"));
        return resumed;
    }

    public void Dispose() => Tool.Dispose();

    private async Task<string[]> DecisionsAsync() =>
    [
        .. from happened in (await Tool.JsonAsync("history", "r")).Items("events")
           where happened.Text("kind") == "iteration"
           select $"{happened.GetProperty("candidates")} {happened.GetProperty("chosen")}",
    ];
}
