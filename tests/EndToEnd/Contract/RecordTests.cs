using System.Text.RegularExpressions;

namespace FixtureMesh.Tests.EndToEnd.Contract;

public class RecordTests
{
    private static readonly string Released = Repository.At("tests/Contract/released.txt");
    private static readonly string Unreleased = Repository.At("tests/Contract/unreleased.txt");

    /// <summary>FIXTUREMESH_TEST_RECORD=1 writes what is new into unreleased.txt.</summary>
    [Fact]
    public async Task Surface_KeepsAllThatWasReleased_AndAddsNothingUnrecorded()
    {
        SortedSet<string> today = await SurfaceSurvey.TakeAsync();
        string[] released = File.ReadAllLines(Released);
        HashSet<string> implied = [.. today.SelectMany(WithoutKind)];
        string[] added = [.. today.Except(implied).Except(released)];
        if (Environment.GetEnvironmentVariable("FIXTUREMESH_TEST_RECORD") == "1")
            File.WriteAllLines(Unreleased, added);

        RequireNone("released, and gone", released.Except(today).Except(implied));
        RequireNone("new, and not in unreleased.txt", added.Except(File.ReadAllLines(Unreleased)));
        RequireNone("commands that the survey does not run", SurfaceSurvey.Commands.Subcommands
            .Select(command => command.Name)
            .Where(name => !today.Any(line => line.StartsWith($"json {name} ", StringComparison.Ordinal))));
    }

    [Fact]
    public void Manual_NamesEveryCommand_AndNoFlagThatIsNotThere()
    {
        string[] foreign =
        [
            "--project", "--global", "--source", "--from-literal", "--data-binary", "--exclude-source-info", "--quick",
            "--dbname", "--schema", "--file", "--delete-emptydir-data",
        ];
        var commands = SurfaceSurvey.Commands.Subcommands;
        IEnumerable<string> flags = commands.SelectMany(command => command.Subcommands.Append(command))
            .SelectMany(command => command.Options).Select(option => option.Name);
        IEnumerable<string> named =
            from page in Directory.GetFiles(Repository.At("docs"), "*.md").Append(Repository.At("README.md"))
            from found in Regex.Matches(File.ReadAllText(page), @"(?<![\w-])--[a-z][a-z-]+")
            select found.Value;
        string api = File.ReadAllText(Repository.At("docs/api.md"));

        RequireNone("in the manual only", named.Except(flags).Except(foreign).Except(["--help"]));
        Assert.All(commands, command => Assert.Contains($"`{command.Name}`", api));
    }

    /// <summary>A field with a kind also stands for the same field as null, or as an empty list.</summary>
    private static IEnumerable<string> WithoutKind(string line) =>
        line.Split(' ') is ["json", _, _, _] ? [line[..line.LastIndexOf(' ')]] : [];

    private static void RequireNone(string what, IEnumerable<string> lines) =>
        Assert.True(!lines.Any(), $"{what}:\n{string.Join('\n', lines)}");
}
