using System.Text.Json;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Output;

internal static class Names
{
    /// <summary>An enum's value as the command line spells it: SolveBudget is solve-budget.</summary>
    public static string Of(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}

/// <summary>Turns the hole indexes in a run's events into ids.</summary>
internal sealed class HoleNames(RunStarted started)
{
    public IEnumerable<string> Of(IEnumerable<int>? holes) => (holes ?? []).Select(hole => started.HoleIds.ElementAtOrDefault(hole) ?? "?");

    public string Join(IEnumerable<int>? holes) => string.Join(",", Of(holes));
}
