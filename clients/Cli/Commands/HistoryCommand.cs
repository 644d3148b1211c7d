using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

internal sealed class HistoryCommand : MeshCommand
{
    private readonly Argument<string> _run = Inputs.Run();
    private readonly Option<string> _out = new("--out") { Description = "Write a table instead, with a row for every candidate.", HelpName = "FILE.csv" };

    public HistoryCommand(Terminal terminal)
        : base("history", "List a run's events: the request, every iteration and the result.", terminal) => Add(_run, _out);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        if (SheetOptions.RequireNoSheet(Line.GetValue(_out)) is string path)
        {
            using OutputFile file = Outputs.Open(path);
            await ExportCommand.SaveAsync(
                await ClientAsync(), Line.GetRequiredValue(_run), ExportFormat.Csv, file, cancellation);
            return Print(json => json.WriteString("file", path), () => Terminal.WriteFacts([("File", path)]));
        }

        using var call = (await ClientAsync())
            .Runs.ReadHistory(new ReadHistoryRequest { RunId = Line.GetRequiredValue(_run) }, cancellationToken: cancellation);
        await call.ResponseStream.MoveNext(cancellation);
        RunStarted request = call.ResponseStream.Current.Event.Started;

        // Each event is printed as it arrives, so a history of any length takes the same memory.
        using JsonOutput? json = WantsJson ? Terminal.BeginJson() : null;
        json?.Writer.WriteStartArray("events");
        do
        {
            ReadHistoryResponse next = call.ResponseStream.Current;
            if (json is null)
                Terminal.WriteLine(EventText.Line(next.Event, request));
            else
                json.Writer.WriteEvent(next, request);
        }
        while (await call.ResponseStream.MoveNext(cancellation));
        json?.Writer.WriteEndArray();
        json?.End();
        return ExitCode.Done;
    }
}
