using System.CommandLine;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Commands;

internal sealed class LabelOption : Option<string[]>
{
    public LabelOption(string description)
        : base("--label") => (Description, HelpName, Arity) = (description, "KEY=VALUE", ArgumentArity.OneOrMore);

    public static LabelOption OfARun() =>
        new("Record a fact with the run, such as serial=1042, to find it by. May be repeated.");

    public Dictionary<string, string> Read(ParseResult line)
    {
        try
        {
            Dictionary<string, string> labels = Labels.Parse(line.GetValue(this) ?? []);
            return labels.Count <= Limits.Labels ? labels : throw new FormatException($"give at most {Limits.Labels}");
        }
        catch (FormatException failure)
        {
            throw new UsageException($"{Name}: {failure.Message}");
        }
    }
}
