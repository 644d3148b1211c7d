using System.CommandLine;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Cli.Features.DrillPlans;
using FixtureMesh.Cli.Features.Inspecting;
using FixtureMesh.Cli.Features.Records;
using FixtureMesh.Cli.Features.SigningIn;
using FixtureMesh.Cli.Features.Templates;
using FixtureMesh.Cli.Features.Trends;
using FixtureMesh.Cli.Output;

namespace FixtureMesh.Cli;

internal static class Program
{
    private const string Purpose =
        "Finds the holes to fasten so that an aircraft joint's gap closes, and records every decision.";

    public static RootCommand Commands(Terminal terminal) => new(Purpose)
    {
        new OptimizeCommand(terminal),
        new SolveCommand(terminal),
        new PlanCommand(terminal),
        new CompareCommand(terminal),
        new InspectCommand(terminal),
        new InspectionsCommand(terminal),
        new AccuracyCommand(terminal),
        TemplateCommands.All(terminal),
        new TrendsCommand(terminal),
        new InitCommand(terminal),
        new CheckCommand(terminal),
        new MatrixCommand(terminal),
        new GapsCommand(terminal),
        new ModelsCommand(terminal),
        new RunsCommand(terminal),
        new FeedCommand(terminal),
        new CancelCommand(terminal),
        new HistoryCommand(terminal),
        new ExplainCommand(terminal),
        new ReplayCommand(terminal),
        new VerifyCommand(terminal),
        new ExportCommand(terminal),
        new ReportCommand(terminal),
        new CheckpointCommand(terminal),
        new RestoredCommand(terminal),
        new RetireCommand(terminal),
        new ImportCommand(terminal),
        new RecheckCommand(terminal),
        new ServeCommand(terminal),
        new LoginCommand(terminal),
        new TokenCommand(terminal),
    };

    /// <summary>Runs one command line. Tests call this with writers of their own.</summary>
    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancellation = default)
    {
        RootCommand root = Commands(terminal);
        ParseResult line = root.Parse(args.Length > 0 ? args : ["--help"], new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (line.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            string command = WordsOf(line.CommandResult.Command);
            terminal.Fail($"{string.Join(" ", line.Errors.Select(error => error.Message))} See 'fixturemesh {command}--help'.");
            return ExitCode.BadInput;
        }

        var configuration = new InvocationConfiguration { Output = terminal.Out, ProcessTerminationTimeout = TimeSpan.FromSeconds(60) };
        int code = await line.InvokeAsync(configuration, cancellation);
        try
        {
            terminal.Flush();
            return code;
        }
        catch (IOException failure)
        {
            terminal.Fail($"the output cannot be written: {failure.Message}");
            return ExitCode.Failed;
        }
    }

    /// <summary>What is typed to reach a command, with a space after each word.</summary>
    private static string WordsOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{WordsOf(parent)}{command.Name} " : "";

    private static async Task<int> Main(string[] args)
    {
        using StartupProfile? profile = StartupProfile.Begin(args);
        int code = await RunAsync(args, Terminal.OfProcess());
        profile?.IsWorthKeeping = code == ExitCode.Done && !args.Contains("--help");
        return code;
    }
}
