using System.CommandLine;
using System.Text.Json;
using FixtureMesh.Cli.Features.Drilling;
using FixtureMesh.Cli.Features.Sequences;
using FixtureMesh.Cli.Output;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Sdk;

namespace FixtureMesh.Cli.Features;

/// <summary>What one feature shows of a layout, under its verdict.</summary>
internal interface ILayoutDetail
{
    void Write(Utf8JsonWriter json);

    /// <summary>Writes the fields that a run has of its own, for a layout that was given.</summary>
    void WriteSummary(Utf8JsonWriter json);

    void Print(Terminal terminal);

    GapMap MarkOn(GapMap map) => map;
}

/// <summary>
/// The details that 'solve' and 'optimize' both show. Their files are opened at once, so that a path that cannot be
/// written costs no search.
/// </summary>
internal sealed class LayoutDetails(ParseResult line, Outputs outputs, DrillOptions drill) : IDisposable
{
    private readonly OutputFile? _drillTable = outputs.OpenIfGiven(line.GetValue(drill.Table));
    private ILayoutDetail[] _details = [];

    /// <summary>Solves for each detail that applies, and writes its file.</summary>
    public async Task FetchAsync(FixtureMeshClient client, SolvedLayout solved, CancellationToken cancellation)
    {
        ILayoutDetail?[] all =
        [
            await Installation.FetchAsync(client, solved, cancellation),
            await DrilledHoles.FetchAsync(client, solved, _drillTable, cancellation),
        ];
        _details = [.. all.OfType<ILayoutDetail>()];
    }

    public void Write(Utf8JsonWriter json) => Array.ForEach(_details, detail => detail.Write(json));

    public void WriteSummaries(Utf8JsonWriter json) => Array.ForEach(_details, detail => detail.WriteSummary(json));

    public void Print(Terminal terminal) => Array.ForEach(_details, detail => detail.Print(terminal));

    public GapMap MarkOn(GapMap map) => _details.Aggregate(map, (marked, detail) => detail.MarkOn(marked));

    public void Dispose() => _drillTable?.Dispose();
}
