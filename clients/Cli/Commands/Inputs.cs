using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using FixtureMesh.Formats;

namespace FixtureMesh.Cli.Commands;

/// <summary>Arguments and options that several commands take.</summary>
internal static class Inputs
{
    public const double DefaultTolerance = 0.2;

    public static Option<string> Plot(string description = "Save a map of the residual gap.") =>
        new("--plot") { Description = description, HelpName = "FILE.svg|png" };

    public static Option<long?> Seed() => Count("--seed", "Seeds the random choices. [default: 1]", least: 0);

    public static Option<long?> HoldOut() => Count(
        "--hold-out", "Keep the last N gap samples from the search, and test the result on them.", most: int.MaxValue);

    public static Option<string> Choice(string name, string description, params string[] words) =>
        new Option<string>(name) { Description = description }.AcceptOnlyFromAmong(words);

    public static Option<T> Text<T>(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    public static Argument<string> Run() => new("RUN") { Description = "The id of a run." };

    public static Option<string> JointName(string description) => Text<string>("--joint", "NAME", description);

    public static Option<double?> Tolerance() => Amount("--tolerance", "MM", $"The largest acceptable gap. [default: {DefaultTolerance}]");

    public static Option<string[]> Holes(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "H1,H2",
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = given => LayoutList.Split(given.Tokens[0].Value),
        };

    /// <summary>A number above 0. The stock parser would read 0,2 as 2.</summary>
    public static Option<double?> Amount(string name, string unit, string description, bool allowsZero = false) => new(name)
    {
        Description = description,
        HelpName = unit,
        CustomParser = given => double.TryParse(given.Tokens[0].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && (allowsZero ? value >= 0 : value > 0) && double.IsFinite(value)
            ? value
            : Refuse<double>(given, name, $"a number {(allowsZero ? "from 0 up" : "above 0")}, with a point as its decimal mark"),
    };

    public static Option<long?> Count(string name, string description, long least = 1, long most = long.MaxValue) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = given => long.TryParse(given.Tokens[0].Value, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value) && value >= least
            && value <= most
            ? value
            : Refuse<long>(given, name, most < int.MaxValue ? $"a whole number from {least} to {most}" : $"a whole number, at least {least}"),
    };

    private static T? Refuse<T>(ArgumentResult given, string name, string expected)
        where T : struct
    {
        given.AddError($"{name}: expected {expected}, not '{given.Tokens[0].Value}'.");
        return null;
    }
}
