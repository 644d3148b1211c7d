using System.CommandLine;
using FixtureMesh.Cli.Output;

namespace FixtureMesh.Cli.Commands;

internal sealed class InitCommand : ToolCommand
{
    /// <summary>The files of examples/plate, which the build embeds.</summary>
    private static readonly string[] Files = ["joint.json", "gaps.csv"];

    private readonly Argument<string> _folder = new("FOLDER") { Description = "Where to write it.", DefaultValueFactory = _ => "." };

    public InitCommand(Terminal terminal)
        : base("init", "Write a joint of two plates, to change into your own. It needs no FE package.", terminal) => Add(_folder);

    protected override Task<int> RunAsync(CancellationToken cancellation)
    {
        string[] paths = Array.ConvertAll(Files, name => Path.Combine(Line.GetRequiredValue(_folder), name));
        if (paths.FirstOrDefault(Path.Exists) is string taken)
            throw new UsageException($"{taken} exists already, and is left as it is; choose another folder");
        foreach (string path in paths)
        {
            using OutputFile file = Outputs.Open(path);
            using Stream template = typeof(InitCommand).Assembly.GetManifestResourceStream(Path.GetFileName(path))!;
            template.CopyTo(file.Stream);
            file.Commit();
        }

        return Task.FromResult(Print(
            json => json.WriteStrings("files", paths),
            () => Terminal.WriteFacts([("Wrote", string.Join(", ", paths)), ("Next", $"fixturemesh check {paths[0]}"), ("Then", $"fixturemesh optimize {paths[0]} --fasteners 5")])));
    }
}
