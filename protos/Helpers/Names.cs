using System.Text.Json;

namespace FixtureMesh.V1;

public static class Names
{
    /// <summary>An enum's value as the command line and tables spell it: SolveBudget is solve-budget.</summary>
    public static string Of(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
