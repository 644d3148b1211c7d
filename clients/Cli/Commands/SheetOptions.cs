using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Documents.Sheets;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

/// <summary>Makes --out write the fitter's sheet, if it names a PDF.</summary>
internal sealed class SheetOptions
{
    public Option<string> Paper { get; } = Inputs.Choice("--paper", "The sheet's paper. [default: a4]", "a4", "letter");

    public static bool IsSheet(string? path) => path?.EndsWith(".pdf", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>For a command that has only a table to write.</summary>
    public static string? RequireNoSheet(string? path) => IsSheet(path)
        ? throw new UsageException("--out: this writes a CSV table; 'optimize' and 'export' write a run's PDF sheet")
        : path;

    public async Task SaveAsync(
        ParseResult line, FixtureMeshClient client, Run run, OutputFile file, Terminal terminal,
        CancellationToken cancellation)
    {
        Paper paper = Enum.Parse<Paper>(line.GetValue(Paper) ?? "a4", ignoreCase: true);
        if (await FitterSheet.WriteAsync(client, run, paper, file.Stream, cancellation) is string warning)
            terminal.Warn(warning);
        file.Commit();
    }
}
