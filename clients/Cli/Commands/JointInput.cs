using System.CommandLine;
using FixtureMesh.Formats.Gaps;

namespace FixtureMesh.Cli.Commands;

/// <summary>The argument and options that name a joint and its gaps.</summary>
internal sealed class JointInput
{
    private readonly Option<string[]> _gaps = new("--gaps")
    {
        Description = "Use this table of gaps instead of the joint's own. They must have been measured with no "
            + "fastener in place. Repeat it for each interface.",
        HelpName = "FILE",
    };

    private readonly Option<string> _unit = Inputs.Choice(
        "--gap-unit", "The unit of the gaps in --gaps, if the table names none. [default: mm]",
        [.. GapFiles.UnitNames]);

    private readonly Option<string[]> _columns = new("--gap-column")
    {
        Description = "The column of --gaps that holds the gaps, if that is in doubt. Repeat it for each aircraft.",
        HelpName = "HEADING",
    };

    private readonly Option<string> _aircraft = new("--aircraft")
    {
        Description = "The aircraft of --gaps, such as MSN 12. It picks one of several, or names the only one.",
        HelpName = "NAME",
    };

    public Argument<string> Joint { get; } = new("JOINT") { Description = "A joint file, a folder that holds joint.json, or the id of a stored model." };

    public Symbol[] All => [Joint, _gaps, _unit, _columns, _aircraft];

    /// <summary>Null if the joint's own gaps are to be used.</summary>
    public GapFiles? GapsIn(ParseResult line)
    {
        if (line.GetValue(_gaps) is [_, ..] paths)
        {
            return new GapFiles(paths)
            {
                Unit = line.GetValue(_unit),
                Columns = line.GetValue(_columns) ?? [],
                Aircraft = line.GetValue(_aircraft) is { Length: > 0 } name ? name : null,
            };
        }

        return new Option[] { _unit, _columns, _aircraft }.FirstOrDefault(option => line.GetResult(option) is not null)
            is { } unused
            ? throw new UsageException($"{unused.Name} needs --gaps; the joint file says how its own tables are read")
            : null;
    }
}
