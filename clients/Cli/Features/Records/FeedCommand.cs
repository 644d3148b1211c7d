using System.CommandLine;
using System.Text.Json;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Records;
using Grpc.Core;

namespace FixtureMesh.Cli.Features.Records;

internal sealed class FeedCommand : MeshCommand
{
    private const int PageSize = 200;

    private readonly Option<string> _after =
        Inputs.Text<string>("--after", "CURSOR", "Go on after this cursor. [default: from the first item]");
    private readonly Option<long?> _limit =
        Inputs.Count("--limit", "Stop after N items. [default: 1000]", most: 100_000);
    private readonly Option<bool> _follow = new("--follow")
    {
        Description = "Print each item as it comes, until Ctrl-C. With --json, each is a JSON value on its own line.",
    };

    public FeedCommand(Terminal terminal)
        : base("feed", "List the ended runs and the inspections, oldest first, from a cursor on.", terminal) =>
        Add(_after, _limit, _follow);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        FixtureMeshClient client = await ClientAsync();
        string after = Line.GetValue(_after) ?? "";
        if (Line.GetValue(_follow))
            return await FollowAsync(client, after, cancellation);

        long limit = Line.GetValue(_limit) ?? 1000;
        var all = new ReadFeedResponse { Cursor = after, HasMore = true };
        while (all.HasMore && all.Items.Count < limit)
        {
            var request =
                new ReadFeedRequest { After = all.Cursor, PageSize = (int)Math.Min(PageSize, limit - all.Items.Count) };
            try
            {
                ReadFeedResponse page = await client.Feed.ReadFeedAsync(request, cancellationToken: cancellation);
                all.Items.AddRange(page.Items);
                (all.Cursor, all.HasMore) = (page.Cursor, page.HasMore);
            }
            catch (RpcException loss) when (loss.StatusCode == StatusCode.DataLoss && all.Items.Count > 0)
            {
                // The items before it are good, and the next call meets it first.
                break;
            }
        }

        return Print(json => Write(json, all), () =>
        {
            foreach (FeedItem item in all.Items)
                Terminal.WriteLine(LineOf(item));
            Terminal.WriteLine(all.Cursor.Length == 0 ? "No run has ended." : $"Cursor {all.Cursor}");
            if (all.HasMore)
                Terminal.WriteLine("More items follow; give that cursor to --after.");
        });
    }

    private static void Write(Utf8JsonWriter json, ReadFeedResponse page)
    {
        void WriteAll<T>(string name, Func<FeedItem, T?> newsOf, Action<T> write)
            where T : class =>
                json.WriteObjects(name, page.Items.Index().Where(at => newsOf(at.Item) is not null), at =>
            {
                json.WriteString("cursor", at.Item.Cursor);
                json.WriteNumber("order", at.Index);
                write(newsOf(at.Item)!);
            });

        WriteAll("runs", item => item.Run, json.WriteRun);
        WriteAll("inspections", item => item.Inspection, inspection =>
        {
            json.WriteVerdict(inspection.Assessment);
            json.WriteString("inspectionId", inspection.InspectionId);
            json.WriteString("runId", inspection.Request.RunId);
            json.WriteTime("time", inspection.Time);
            json.WriteTextOrNull("hash", inspection.Hash);
        });
        WriteAll("restores", item => item.Restore, json.WriteRestore);
        json.WriteString("cursor", page.Cursor);
        json.WriteBoolean("hasMore", page.HasMore);
    }

    private static string LineOf(FeedItem item) => $"{RecordText.When(item.Time)}  " + item switch
    {
        { Run: Run run } => $"{run.Assessment.Word()}  run {run.RunId}  {run.JointName}  "
            + string.Join("; ", NotesOf(run).Where(note => note.Length > 0)),
        { Inspection: { } inspection } =>
            $"{inspection.Assessment.Word()}  inspection {inspection.InspectionId}  {inspection.Assessment.Summary}",
        { Restore: { } restore } => $"RESTORE  {RecordText.Of(restore)}",
        _ => "an item that this version does not know",
    };

    private static string[] NotesOf(Run run) =>
    [
        Labels.Text(run.Spec.Labels), run.Damaged ? run.Error : "",
        .. run.Assessment.Warnings.Select(warning => $"WARNING: {warning}"),
    ];

    private async Task<int> FollowAsync(FixtureMeshClient client, string after, CancellationToken cancellation)
    {
        long left = Line.GetValue(_limit) ?? long.MaxValue;
        try
        {
            await foreach (FeedItem item in client.FollowFeedAsync(after, cancellation))
            {
                Print(
                    json => Write(json, new ReadFeedResponse { Items = { item }, Cursor = item.Cursor }),
                    () => Terminal.WriteLine($"{LineOf(item)}  cursor {item.Cursor}"));
                Terminal.Flush();
                if (--left == 0)
                    break;
            }
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            // Ctrl-C is how this command ends.
        }

        return ExitCode.Done;
    }
}
