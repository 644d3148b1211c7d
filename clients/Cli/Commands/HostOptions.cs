using System.CommandLine;

namespace FixtureMesh.Cli.Commands;

/// <summary>The options that set up services hosted in this process.</summary>
internal sealed class HostOptions
{
    private readonly Option<string> _data = new("--data")
    {
        Description = "The folder for models and history. [default: fixturemesh in the user's data folder]",
        HelpName = "DIR",
    };
    private readonly Option<string> _events = new("--events")
    {
        Description = "Keep the history in sqlite:FILE, postgresql://… or esdb://…. Give one that has a password in FIXTUREMESH_EVENTS. [default: SQLite in the data folder]",
        HelpName = "CONNECTION",
    };

    private readonly Option<long?> _threads = Inputs.Count("--threads", "How many threads solve. [default: one per core]", most: 1024);

    public Option[] All => [_data, _events, _threads];

    public KeyValuePair<string, string?>[] Settings(ParseResult line) => File.Exists(line.GetValue(_data))
        ? throw new UsageException($"--data: {line.GetValue(_data)} is a file, not a folder")
        : [new("DATA", line.GetValue(_data)), new("EVENTS", line.GetValue(_events)), new("THREADS", line.GetValue(_threads)?.ToString())];
}
