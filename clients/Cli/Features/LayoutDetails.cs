using System.CommandLine;
using System.Text.Json;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Features.Drilling;
using FixtureMesh.Cli.Features.Sequences;
using FixtureMesh.Cli.Features.Shims;
using FixtureMesh.Cli.Features.Straining;
using FixtureMesh.Cli.Output;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features;

/// <summary>What one feature shows of a layout, under its verdict.</summary>
internal interface ILayoutDetail
{
    void Write(Utf8JsonWriter json)
    {
    }

    /// <summary>Writes the fields that a run has of its own, for a layout that was given.</summary>
    void WriteSummary(Utf8JsonWriter json)
    {
    }

    void Print(Terminal terminal)
    {
    }

    GapMap MarkOn(GapMap map) => map;
}

/// <summary>
/// The details that 'solve' and 'optimize' both show. Their files are opened at once, so that a path that cannot be
/// written costs no search.
/// </summary>
internal sealed class LayoutDetails : IDisposable
{
    private readonly List<OutputFile> _files = [];
    private readonly OutputFile? _drillTable, _strainTable, _shimTable, _shimOutlines;
    private readonly LoadCardFiles? _loadCards;
    private ILayoutDetail[] _details = [];

    public LayoutDetails(ParseResult line, Outputs outputs, TargetOptions target, JointDraft draft, Criterion criterion)
    {
        OutputFile Open(string path)
        {
            _files.Add(outputs.Open(path));
            return _files[^1];
        }

        OutputFile? OpenIfGiven(Option<string> option) => line.GetValue(option) is string path ? Open(path) : null;
        bool hasShims = criterion.Shims() || draft.MadeShimFile is not null || draft.Joint.MadeShims.Count > 0;
        if (!hasShims && target.Shims.Files.FirstOrDefault(file => line.GetResult(file) is not null) is { } unused)
            throw new UsageException($"{unused.Name} needs shims: give --check-force, or --shims in a search");
        try
        {
            (_drillTable, _strainTable) = (OpenIfGiven(target.Drill.Table), OpenIfGiven(target.Strain.Table));
            (_shimTable, _shimOutlines) = (OpenIfGiven(target.Shims.Table), OpenIfGiven(target.Shims.Outlines));
            _loadCards = line.GetValue(target.Strain.LoadCards) is string cards ? new(cards, draft, Open) : null;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Solves for each detail that applies, and writes its file.</summary>
    public async Task FetchAsync(FixtureMeshClient client, SolvedLayout solved, CancellationToken cancellation)
    {
        ILayoutDetail?[] all =
        [
            await Installation.FetchAsync(client, solved, cancellation),
            await DrilledHoles.FetchAsync(client, solved, _drillTable, cancellation),
            await ShimPieces.FetchAsync(client, solved, _shimTable, _shimOutlines, cancellation),
            await StrainMaps.FetchAsync(client, solved, _strainTable, cancellation),
            _loadCards is null ? null : await _loadCards.WriteAsync(client, solved, cancellation),
        ];
        _details = [.. all.OfType<ILayoutDetail>()];
    }

    public void Write(Utf8JsonWriter json) => Array.ForEach(_details, detail => detail.Write(json));

    public void WriteSummaries(Utf8JsonWriter json) => Array.ForEach(_details, detail => detail.WriteSummary(json));

    public void Print(Terminal terminal) => Array.ForEach(_details, detail => detail.Print(terminal));

    public GapMap MarkOn(GapMap map) => _details.Aggregate(map, (marked, detail) => detail.MarkOn(marked));

    public void Dispose() => _files.ForEach(file => file.Dispose());
}
