using System.CommandLine;
using System.Text;
using FixtureMesh.Cli.Output;

namespace FixtureMesh.Cli.Commands;

internal sealed class InitCommand : ToolCommand
{
    /// <summary>The files of examples/plate, which the build embeds.</summary>
    private static readonly string[] Files = ["joint.json", "gaps.csv"];

    private const string LastKey = "  \"fastenerForce\"";

    /// <summary>The example allows for no error, as the manual's figures do. A user's own joint should.</summary>
    private const string Uncertainty = """
          // The measured gaps, the force and the stiffness are all a little wrong, so a PASS needs a probability of
          // 95%. Each error is a standard deviation: 0.02 mm, 10% and 10%. Places within the correlation length, in
          // mm, share the gaps' error. These are modest guesses, so put in those of your own scanner, tools and model.
          "uncertainty": { "gap": 0.02, "correlationLength": 100, "force": 0.1, "stiffness": 0.1 },

        """;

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
            using var text = new StreamReader(template);
            file.Stream.Write(Encoding.UTF8.GetBytes(text.ReadToEnd().Replace(LastKey, Uncertainty + LastKey)));
            file.Commit();
        }

        (string, string)[] facts =
        [
            ("Wrote", string.Join(", ", paths)),
            ("Next", $"fixturemesh check {paths[0]}"),
            ("Then", $"fixturemesh optimize {paths[0]} --min-fasteners"),
        ];
        return Task.FromResult(Print(json => json.WriteStrings("files", paths), () => Terminal.WriteFacts(facts)));
    }
}
