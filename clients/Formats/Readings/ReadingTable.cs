using FixtureMesh.Formats.Gaps;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Readings;

/// <summary>
/// Reads a table of a feeler gauge's readings. Each row has a gap, and a point, a node, a hole or a place.
/// </summary>
internal sealed class ReadingTable
{
    /// <summary>In mm. Nodes that lie within this along an axis need no coordinate on it.</summary>
    private const double Flat = 1;

    private static readonly ColumnName Point =
        new("point", "pointno", "pointnumber", "pointid", "inspectionpoint", "pt");
    private static readonly ColumnName Between = new("between", "parts", "pair", "interface");

    private static readonly (string Mark, Bound Bound)[] Marks =
    [
        ("<=", Bound.Below), ("<", Bound.Below), ("≤", Bound.Below), (">=", Bound.Above), (">", Bound.Above),
        ("≥", Bound.Above),
    ];

    private readonly Table _table;
    private readonly Joint _joint;
    private readonly IList<InspectionPoint> _points;
    private readonly Column _gap;
    private readonly Column? _point, _node, _hole, _between, _marks;
    private readonly PlaceColumns? _places;
    private readonly List<TableRow> _rows = [];

    public ReadingTable(GapFiles file, Joint joint, IList<InspectionPoint> points)
    {
        (_joint, _points) = (joint, points);
        TableSource source = file.SourceOf(0);
        _table = Table.Open(source, [[Headings.Node], [Headings.Hole], [Point], .. PlaceColumns.Layouts()]);
        (_point, _node, _hole) = (_table.Take(Point), _table.Take(Headings.Node), _table.Take(Headings.Hole));
        _between = _table.Take(Between);
        bool hasPlaces = new[] { Headings.X, Headings.Y, Headings.Z }.Count(axis => _table.Find(axis) is not null) > 1;
        _places = hasPlaces ? new PlaceColumns(_table) : null;
        _gap = _table.Use(GapColumn(file), "gap");
        _marks = _table.Columns.Except([_gap]).FirstOrDefault(HoldsOnlyMarks);
        RequireOneAircraft();
        if (file.Columns.Count == 0)
            RequireNoOtherReadings();
        foreach (TableRow row in _table.Rows)
            Add(row);
        if (Readings.Count == 0)
            throw new InputException(_table.Path, null, "it has no readings");
        double widest = Readings.Max(reading => reading.Gap);
        _table.Units.RequireSettled(_gap, widest);
        if (_table.Units.RivalInTitles(_gap, widest) is { } rival)
            throw _table.HeaderError(
                $"column {_gap.Label} names no unit, and a title mentions {rival.Name}; give --gap-unit");
    }

    public List<GivenReading> Readings { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Names the row of a reading that the server has refused.</summary>
    public InputException ErrorAt(int reading, string cause) => _table.Error(_rows[reading], cause);

    private static bool IsExpected(Column column) => Headings.SaysLimit(column.Title)
        || Headings.WordsOf(column.Title).Any(word => word is "predicted" or "expected" or "initial" or "before");

    private Column GapColumn(GapFiles file)
    {
        static bool IsRead(Column column) =>
            Headings.Of(column) is Meaning.Gap or Meaning.Actual || column.Key is "found";
        bool IsNamed(Column column) =>
            file.Columns.Any(name => name == column.Text || Spelling.Fold(name) == column.Key);
        Column[] found = file.Columns.Count > 0
            ? [.. _table.Columns.Where(IsNamed)]
            : [.. _table.Columns.Where(column => IsRead(column) && !IsExpected(column))];
        Column gap = found switch
        {
            [Column only] => only,
            [] when file.Columns is [string name] => throw _table.HeaderError($"there is no column '{name}'"),
            [] => throw _table.HeaderError("no column holds the readings; head it 'gap', or name it with --gap-column"),
            _ => throw _table.HeaderError(
                $"the columns {string.Join(" and ", found.Select(column => $"'{column.Text}'"))} could "
                + "each hold the readings; name one with --gap-column"),
        };
        bool isInDoubt = gap.UnreadUnit is not null || gap.DoubtfulUnit is not null;
        return isInDoubt && file.Unit is null
            ? throw _table.HeaderError($"the unit of column {gap.Label} is not clear; head it as in Gap (mm)")
            : gap;
    }

    private IEnumerable<string> CellsOf(Column column) =>
        _table.Rows.Take(Limits.Readings + 1).Select(row => row[column.Index]).Where(cell => cell.Length > 0);

    private bool HoldsOnlyMarks(Column column)
    {
        string[] cells = [.. CellsOf(column).Where(cell => cell != "=")];
        return cells.Length > 0 && cells.All(cell => Marks.Any(known => known.Mark == cell));
    }

    /// <summary>A column such as "Recheck" may hold the reading that fails.</summary>
    private void RequireNoOtherReadings()
    {
        static bool IsLikeAGap(string cell) =>
            TypedNumber.ParseEither(cell.TrimStart('<', '>', '=', '≤', '≥', ' ')) is > 0 and < 5 and var gap
            && !double.IsInteger(gap);
        bool MayHoldReadings(Column column) =>
            _table.Report.Columns[column.Index].Use is null && !IsExpected(column)
            && Headings.Of(column) is Meaning.Unknown or Meaning.Statistic or Meaning.Deviation
            && CellsOf(column).Any(IsLikeAGap);
        if (_table.Columns.FirstOrDefault(MayHoldReadings) is Column other)
            throw _table.HeaderError(
                $"column {other.Label} may hold readings too; name the one to read with --gap-column");
    }

    private void RequireOneAircraft()
    {
        foreach (Column column in _table.Columns.Where(column => Headings.Of(column) == Meaning.Aircraft))
        {
            if (_table.Rows.Select(row => row[column.Index]).Where(name => name.Length > 0).Distinct().Skip(1).Any())
                throw _table.HeaderError($"column {column.Label} names several aircraft; an inspection is of one");
        }
    }

    private void Add(TableRow row)
    {
        string cell = row[_gap.Index];
        if (cell.ToLowerInvariant() is "" or "n/a" or "na" or "-")
        {
            Warnings.Add(_table.Error(row, "it has no reading, and is left out").Message);
            return;
        }

        if (Readings.Count == Limits.Readings)
            throw _table.Error(
                row, $"an inspection takes up to {Limits.Readings} readings; for a whole gap, use --measured-with");
        if (_marks is not null && row[_marks.Index] is not ("" or "=") and var sign)
            cell = sign + cell;
        (string mark, Bound bound) =
            Marks.FirstOrDefault(known => cell.StartsWith(known.Mark, StringComparison.Ordinal), ("", default));
        string[] cells = [.. row.Cells];
        cells[_gap.Index] =
            cell.Equals("closed", StringComparison.OrdinalIgnoreCase) ? "0" : cell[mark.Length..].Trim();
        GivenReading reading = PlaceOf(row);
        (reading.Gap, reading.Bound) = (_table.Length(row with { Cells = cells }, _gap), bound);
        reading.Between = _between is null ? "" : row[_between.Index];
        Readings.Add(reading);
        _rows.Add(row);
    }

    /// <summary>
    /// The most exact column counts, since a point may be only a row's number, and a hole only the nearest.
    /// </summary>
    private GivenReading PlaceOf(TableRow row)
    {
        bool Has(Column? column) => column is not null && row[column.Index].Length > 0;
        if (Has(_node))
            return new GivenReading { Node = _table.Id(row, _node!) };
        if (_places?.Columns.Any(Has) == true)
            return new GivenReading { Place = CoordinatesOf(row) };
        return (Has(_point), Has(_hole)) switch
        {
            (true, true) when _points.ElementAtOrDefault(PointOf(row) - 1)?.Site.Hole == _table.Id(row, _hole!) =>
                new GivenReading { Point = PointOf(row) },
            (true, true) =>
                throw _table.Error(row, "it names both a point and a hole elsewhere; keep the one that was read"),
            (true, _) => new GivenReading { Point = PointOf(row) },
            (_, true) => new GivenReading { Hole = _table.Id(row, _hole!) },
            _ => throw _table.Error(row, "it names no point, node, hole or place"),
        };
    }

    /// <summary>The sheet writes point 3 as P3.</summary>
    private int PointOf(TableRow row) =>
        row[_point!.Index] is ['P' or 'p', .. string number] && int.TryParse(number, out int point)
        ? point
        : _table.Integer(row, _point);

    private Vector CoordinatesOf(TableRow row)
    {
        List<double> given = [];
        _places!.AddTo(given, row);
        double Completed(double coordinate, string axis, Func<Vector, double> along)
        {
            if (!double.IsNaN(coordinate))
                return coordinate;
            double[] all = [.. _joint.Nodes.Select(node => along(node.PlaceOrOwn()))];
            return all.Max() - all.Min() <= Flat ? all[0]
                : throw _table.HeaderError($"this joint needs a column '{axis}' too");
        }

        return new Vector
        {
            X = Completed(given[0], "x", place => place.X),
            Y = Completed(given[1], "y", place => place.Y),
            Z = Completed(given[2], "z", place => place.Z),
        };
    }
}
