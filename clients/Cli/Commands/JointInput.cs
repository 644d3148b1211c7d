using System.CommandLine;
using System.Text.Json;
using FixtureMesh.Formats.Gaps;

namespace FixtureMesh.Cli.Commands;

/// <summary>The argument and options that name a joint and its gaps.</summary>
internal sealed class JointInput
{
    private readonly Option<string[]> _gaps = Inputs.Text<string[]>(
        "--gaps", "FILE", "Use this table of gaps instead of the joint's own. Repeat it for each interface.");

    private readonly Option<string> _unit = Inputs.Choice(
        "--gap-unit", "The unit of the gaps in --gaps, if the table names none. [default: mm]",
        [.. GapFiles.UnitNames]);

    private readonly Option<string> _coordinateUnit = Inputs.Choice(
        "--coordinate-unit", "The same for the coordinates in --gaps. [default: mm]", [.. GapFiles.UnitNames]);

    private readonly Option<string[]> _columns = Inputs.Text<string[]>(
        "--gap-column", "HEADING",
        "The column of --gaps that holds the gaps, if that is in doubt. Repeat it for each aircraft.");

    private readonly Option<string[]> _readAs = Inputs.Text<string[]>(
        "--read-as", "USE=HEADING",
        "Read a column of --gaps as x, y, z, node, hole, aircraft or ignored, as in x=Station. Repeat it for each.");

    private readonly Option<string> _headings =
        Inputs.Text<string>("--headings", "H1,H2", "The headings of a table in --gaps that has none, as in x,y,z,gap.");

    private readonly Option<string[]> _sheets = Inputs.Text<string[]>(
        "--gap-sheet", "NAME", "The sheet of --gaps to read. Give one, or one for each interface.");

    private readonly Option<string[]> _rows = Inputs.Text<string[]>(
        "--gap-rows", "FIRST-LAST", "Read only these rows of --gaps. Give one range, or one for each interface.");

    private readonly Option<string> _decimalMark =
        Inputs.Text<string>("--decimal-mark", ".|,", "The decimal mark of --gaps, if its numbers do not show it.");

    private readonly Option<string> _aircraft = Inputs.Text<string>(
        "--aircraft", "NAME",
        "The aircraft of --gaps, such as MSN 12. It picks one of several, or names the only one.");

    private readonly Option<string[]> _measuredWith = Inputs.Holes(
        "--measured-with", "The fasteners that were in place when --gaps was measured. Every layout keeps them.");

    public Option<string> MadeShims { get; } = Inputs.Text<string>(
        "--made-shims", "FILE", "Put in the shims as they were made: a table with the columns node and thickness.");

    public Argument<string> Joint { get; } = new("JOINT")
    {
        Description = "A joint file, a folder that holds joint.json, or the id of a stored model.",
    };

    public Symbol[] All => [Joint, _gaps, .. AboutTheGaps, MadeShims];

    private Option[] AboutTheGaps =>
        [_unit, _coordinateUnit, _columns, _readAs, _headings, _sheets, _rows, _decimalMark, _aircraft, _measuredWith];

    /// <summary>Null if the joint's own gaps are to be used.</summary>
    public GapFiles? GapsIn(ParseResult line)
    {
        if (line.GetValue(_gaps) is [_, ..] paths)
            return Checked(Read(line, paths));
        return AboutTheGaps.FirstOrDefault(option => line.GetResult(option) is not null) is { } unused
            ? throw new UsageException($"{unused.Name} needs --gaps; the joint file says how its own tables are read")
            : null;
    }

    public static GapFiles Checked(GapFiles files) => files.Fault() is (string option, string cause)
        ? throw new UsageException($"--{JsonNamingPolicy.KebabCaseLower.ConvertName(option)}: {cause}")
        : files;

    private GapFiles Read(ParseResult line, string[] paths) => new(paths)
    {
        Unit = line.GetValue(_unit),
        CoordinateUnit = line.GetValue(_coordinateUnit),
        Columns = line.GetValue(_columns) ?? [],
        ReadAs = line.GetValue(_readAs) ?? [],
        Headings = line.GetValue(_headings),
        Sheets = line.GetValue(_sheets) ?? [],
        Rows = line.GetValue(_rows) ?? [],
        DecimalMark = line.GetValue(_decimalMark),
        Aircraft = line.GetValue(_aircraft) is { Length: > 0 } name ? name : null,
        MeasuredWith = line.GetValue(_measuredWith) ?? [],
    };
}
