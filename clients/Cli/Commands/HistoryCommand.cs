using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

internal sealed class HistoryCommand : MeshCommand
{
    private readonly Argument<string> _run = Inputs.Run();

    public HistoryCommand(Terminal terminal)
        : base("history", "List a run's events: the request, every iteration and the result.", terminal) => Add(_run);

    protected override async Task<int> UseMeshAsync(CancellationToken cancellation)
    {
        using var call = (await ClientAsync()).Runs.ReadHistory(new ReadHistoryRequest { RunId = Line.GetRequiredValue(_run) }, cancellationToken: cancellation);
        await call.ResponseStream.MoveNext(cancellation);
        var holes = new HoleNames(call.ResponseStream.Current.Event.Started);

        // Each event is printed as it arrives, so a history of any length takes the same memory.
        using JsonOutput? json = WantsJson ? Terminal.BeginJson() : null;
        json?.Writer.WriteStartArray("events");
        do
        {
            ReadHistoryResponse next = call.ResponseStream.Current;
            if (json is null)
                Terminal.WriteLine(EventText.Line(next.Event, holes));
            else
                json.Writer.WriteEvent(next, holes);
        }
        while (await call.ResponseStream.MoveNext(cancellation));
        json?.Writer.WriteEndArray();
        json?.End();
        return ExitCode.Done;
    }
}
