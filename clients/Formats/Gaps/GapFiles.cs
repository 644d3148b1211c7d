using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Gaps;

/// <summary>Tables of gaps to use in place of a joint's own, and what their user says about them.</summary>
/// <param name="Paths">One for each interface, in order.</param>
public sealed record GapFiles(IReadOnlyList<string> Paths)
{
    private const string Ignored = "ignored";

    private static readonly string[] Uses = ["x", "y", "z", "node", "hole", "aircraft", Ignored];

    public static IEnumerable<string> UnitNames => GapUnits.All.Select(unit => unit.Name);

    /// <summary>The unit of the gaps, for tables that name none: one of <see cref="UnitNames"/>.</summary>
    public string? Unit { get; init; }

    /// <summary>The same for the coordinates.</summary>
    public string? CoordinateUnit { get; init; }

    /// <summary>The headings of the columns that hold gaps. If there are none, the reader finds them.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>What other columns hold, each as USE=HEADING.</summary>
    public IReadOnlyList<string> ReadAs { get; init; } = [];

    /// <summary>The headings of tables that have none, with commas between.</summary>
    public string? Headings { get; init; }

    /// <summary>The sheet of each workbook, or one for all. An empty one is left to the reader.</summary>
    public IReadOnlyList<string> Sheets { get; init; } = [];

    /// <summary>The rows to read of each table, or of all, as FIRST-LAST. An empty one reads all.</summary>
    public IReadOnlyList<string> Rows { get; init; } = [];

    /// <summary>A point or a comma, for tables whose numbers do not show it.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>The aircraft to take from tables that hold several, or the name of the one that they hold.</summary>
    public string? Aircraft { get; init; }

    /// <summary>The holes whose fasteners were in place. For elastic fasteners they are the steps.</summary>
    public IReadOnlyList<string> MeasuredWith { get; init; } = [];

    /// <summary>The first thing said that cannot be used: its option, as an upload spells it, and the cause.</summary>
    public (string Option, string Cause)? Fault()
    {
        string units = $"must be one of {string.Join(", ", UnitNames)}";
        string perTable = $"must be given once, or once for each of the {Paths.Count} tables";
        (string Use, string Heading)[] named = [.. ReadAs.Select(UseIn)];
        (string Option, bool IsGood, string Cause)[] checks =
        [
            ("gapUnit", Unit is null || UnitNames.Contains(Unit), units),
            ("coordinateUnit", CoordinateUnit is null || UnitNames.Contains(CoordinateUnit), units),
            ("gapSheet", Sheets.Count <= 1 || Sheets.Count == Paths.Count, perTable),
            ("gapRows", Rows.Count <= 1 || Rows.Count == Paths.Count, perTable),
            ("gapRows", Rows.All(rows => rows is "" || RowRange.Parse(rows) is not null),
                "must be the first and the last row, as in 5-200"),
            ("readAs", named.All(each => Uses.Contains(each.Use) && each.Heading.Length > 0),
                $"must be USE=HEADING, as in x=Station, with one of the uses {string.Join(", ", Uses)}"),
            ("readAs", named.Where(each => each.Use != Ignored).CountBy(each => each.Use).All(use => use.Value == 1),
                "names two columns for one use"),
            ("decimalMark", DecimalMark is null or "." or ",", "must be a point or a comma"),
        ];
        return checks.Where(check => !check.IsGood)
            .Select(check => ((string, string)?)(check.Option, check.Cause)).FirstOrDefault();
    }

    /// <summary>
    /// What is said of one table. A heading that only other tables have is meant for those. One that no table has
    /// stays, so that the reader refuses it.
    /// </summary>
    internal GapFiles About(int table)
    {
        if (Paths.Count == 1 || Columns.Count + ReadAs.Count == 0)
            return this;
        GapFiles unsaid = this with { ReadAs = [] };
        TableOutline[] outlines =
            [.. Paths.Select((_, each) => TableOutline.Of(unsaid.SourceOf(each), GapTableReader.Layouts))];
        bool IsMeant(string heading) => outlines[table].Has(heading) || !outlines.Any(other => other.Has(heading));
        return this with
        {
            Columns = [.. Columns.Where(IsMeant)],
            ReadAs = [.. ReadAs.Where(said => IsMeant(UseIn(said).Heading))],
        };
    }

    /// <summary>How to read one of the tables. Ask only if there is no fault.</summary>
    internal TableSource SourceOf(int table)
    {
        ILookup<bool, (string Use, string Heading)> named = ReadAs.Select(UseIn).ToLookup(each => each.Use == Ignored);
        return new TableSource(Paths[table])
        {
            UnitsFrom = "assumption",
            GapUnit = UnitNamed(Unit),
            CoordinateUnit = UnitNamed(CoordinateUnit),
            Aircraft = Aircraft,
            Sheet = ForTable(Sheets, table),
            Rows = ForTable(Rows, table) is string rows ? RowRange.Parse(rows) : null,
            Named = named[false].ToDictionary(),
            Ignored = [.. named[true].Select(each => each.Heading)],
            Headings = Headings?.Split(',', StringSplitOptions.TrimEntries),
            DecimalMark = DecimalMark?[0],
        };
    }

    private static (string Use, string Heading) UseIn(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [string use, string heading] ? (use, heading) : ("", "");

    private static string? ForTable(IReadOnlyList<string> given, int table) =>
        given.ElementAtOrDefault(given.Count == 1 ? 0 : table) is [_, ..] own ? own : null;

    private static Unit? UnitNamed(string? name) =>
        name is null ? null : Tables.Unit.OfLength(Units.LengthNamed(name)!.Value);
}
