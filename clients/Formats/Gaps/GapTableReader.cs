using System.Runtime.InteropServices;
using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Gaps;

/// <summary>
/// Parses a table of gaps into points. What the points mean for the joint is for the model store to say.
/// </summary>
internal sealed class GapTableReader
{
    /// <summary>The column in which a table that was made from measured gaps carries their warnings on.</summary>
    public const string WarningHeading = "measurementWarning";

    private const int MostHeadings = 8, MostUses = 32;

    private readonly Table _table;
    private readonly JointDraft _draft;
    private readonly GapColumns _columns;
    private readonly GapCells _cells;
    private readonly AircraftRows _aircraft;
    private readonly MeasuredPoints _points;
    private readonly Dictionary<string, int> _nodeOfHole;
    private readonly List<string> _warnings = [];
    private readonly List<double> _values = [];

    /// <param name="chosen">The headings of the gaps, if the user has named them.</param>
    public GapTableReader(Table table, IReadOnlyList<string> chosen, JointDraft draft)
    {
        (_table, _draft) = (table, draft);
        _nodeOfHole = draft.Joint.Holes.ToDictionary(hole => hole.Id, hole => hole.Node);
        _columns = new GapColumns(table, chosen, IsOnlyAHole, _warnings.Add);
        IEnumerable<Column> fastened = _columns.Samples.Where(sample => Headings.SaysFastened(sample.Title));
        foreach (Column column in fastened.Where(_ => draft.Joint.MeasuredWith.Count == 0))
            _warnings.Add($"{column.Label} sounds like a gap after fastening; name any fasteners that were in place");
        _cells = new GapCells(table, mayBeEmpty: _columns.Placing != Placing.Nodes);
        _aircraft = new AircraftRows(table, _columns, _warnings.Add);
        _points = new MeasuredPoints { Placing = _columns.Placing, GapColumns = _columns.Samples.Length, Groups = 1 };
    }

    /// <summary>The sets of columns that give a table's places.</summary>
    public static ColumnName[][] Layouts { get; } =
        [[Headings.Node], .. PlaceColumns.Layouts(), [Headings.Hole], [new("id")]];

    /// <summary>The size of the gaps in its first rows, for want of the joint's stored ones.</summary>
    public double ReadSize()
    {
        const int MostValues = 200_000;
        IEnumerable<TableRow> rows = _table.Rows.Where(_columns.HoldsGaps).Take(1 + MostValues / _points.GapColumns);
        return GapUnits.SizeOf(rows.SelectMany(row => _columns.Samples.Select(column => _cells.Read(row, column))));
    }

    public PointTable Read()
    {
        ReadRows();
        CheckUnits();
        IEnumerable<double> nodes =
            Enumerable.Range(0, _points.Count).Select(row => _values[row * _points.RowLength()]);
        bool repeatsPlaces = _points.Placing == Placing.Coordinates || nodes.Distinct().Count() < _points.Count;
        TableGroups groups = _aircraft.Sort(_points.Count, PlaceOf, repeatsPlaces);
        if (Limits.Excess(0, 0, 0, groups.Names.Length, new JointStack(_draft.Joint).ContactPoints) is string excess)
            throw new InputException(_table.Path, null, excess);

        double[] values = groups.GroupOfRow is null ? [.. _values] : WithGroups(groups.GroupOfRow);
        (_points.Groups, _points.NamesAircraft) = (groups.Names.Length / _points.GapColumns, groups.AreNamed);
        Describe();
        var given = new GapTable
        {
            Points = _points,
            Aircraft = { groups.Names },
            Warnings = { _warnings.Bounded(Limits.MeasurementWarnings / 2) },
            Dropped =
                { _table.Report.Dropped.Select(rows => new DroppedPoints { Reason = rows.Key, Count = rows.Value }) },
        };
        return new PointTable(given, values);
    }

    /// <summary>A coordinate may well be 9999, so a code counts only if it fills all of them.</summary>
    private static bool HasNoPlace(TableRow row, Column[] coordinates)
    {
        bool areAlike = coordinates.Length > 0;
        foreach (Column column in coordinates)
        {
            if (MissingValues.IsWord(row[column.Index]))
                return true;
            areAlike &= row[column.Index] == row[coordinates[0].Index];
        }

        return areAlike && TypedNumber.Parse(row[coordinates[0].Index], '.') is double code
            && (code < 0 || code > 1e9) && MissingValues.IsCode(code, 1);
    }

    private bool IsOnlyAHole(string id) => _nodeOfHole.ContainsKey(id) && !_draft.NodeIndex.ContainsKey(id);

    private void ReadRows()
    {
        (int placeless, int otherKinds, int others) = (0, 0, 0);
        Column[] coordinates = [.. _columns.Places?.Columns ?? []];
        foreach (TableRow row in _table.Rows)
        {
            if (_columns.Warnings is Column carried && row[carried.Index].Length > 0)
                _warnings.Add($"the gaps that it was made from: {row[carried.Index]}");
            if (!_columns.HoldsGaps(row))
                otherKinds++;
            else if (_columns.IsOfAnotherAircraft(row))
                others++;
            else if (HasNoPlace(row, coordinates))
                placeless++;
            else
                Add(row);
        }

        _table.Report.Drop("rows that are no gaps", otherKinds);
        _table.Report.Drop("rows of other aircraft", others);
        _table.Report.Drop("points with no place", placeless);
        _table.Report.Drop("readings such as <0.05, taken at their bound", _cells.Bounds);
        if (_table.Report.Dropped.TryGetValue(TableReport.OutsideTheRange, out int outside))
        {
            _warnings.Add($"only its rows {_table.Report.FirstRow} to {_table.Report.LastRow} were chosen, so "
                + $"{outside:N0} others are left out");
        }

        if (placeless > 0)
            _warnings.Add($"{placeless:N0} of its points have no coordinates, and are left out");
        if (_points.Count == 0)
            throw new InputException(_table.Path, null, "it has no points");
    }

    private void Add(TableRow row)
    {
        if (_points.Count == Limits.TablePoints || (_points.Count + 1L) * _points.GapColumns > Limits.GapValues)
        {
            throw _table.Error(
                row, $"a table may have up to {Limits.TablePoints:N0} points and {Limits.GapValues:N0} values");
        }

        if (_columns.Places is PlaceColumns places)
            places.AddTo(_values, row);
        else
            _values.Add(NodeOf(row, _columns.Id!));
        bool isValid = !_columns.Missed.Has(row);
        foreach (Column sample in _columns.Samples)
            _values.Add(isValid ? _cells.Read(row, sample) : double.NaN);
        _aircraft.Add(row);
        _points.Count++;
    }

    private int NodeOf(TableRow row, Column column)
    {
        if (_points.Placing == Placing.Nodes)
            return _draft.NodeOf(_table, row, column);
        string id = _table.Id(row, column);
        return _nodeOfHole.TryGetValue(id, out int node)
            ? node
            : throw _table.Error(
                row, column,
                $"the joint has no hole {InputException.Quote(id)}{Spelling.Suggestion(id, _nodeOfHole.Keys)}");
    }

    private Vector3D PlaceOf(int row)
    {
        int first = row * _points.RowLength();
        double Coordinate(int axis) => double.IsNaN(_values[first + axis]) ? 0 : _values[first + axis];
        return _points.Placing == Placing.Coordinates
            ? new Vector3D(Coordinate(0), Coordinate(1), Coordinate(2))
            : Vector3D.Of(_draft.Joint.Nodes[(int)_values[first]].PlaceOrOwn());
    }

    private double[] WithGroups(List<int> groups)
    {
        int length = _points.RowLength();
        double[] values = new double[_values.Count + groups.Count];
        foreach ((int row, int group) in groups.Index())
        {
            CollectionsMarshal.AsSpan(_values).Slice(row * length, length).CopyTo(values.AsSpan(row * (length + 1)));
            values[row * (length + 1) + length] = group;
        }

        return values;
    }

    /// <summary>Refuses a table that contradicts itself about the unit of its gaps.</summary>
    private void CheckUnits()
    {
        foreach ((int index, Column sample) in _columns.Samples.Index())
        {
            double largest = Enumerable.Range(0, _points.Count)
                .Select(row => Math.Abs(_values[row * _points.RowLength() + _points.PlaceValues() + index]))
                .Where(double.IsFinite)
                .DefaultIfEmpty()
                .Max();
            _table.Units.RequireSettled(sample, largest);
            if (index == 0 && _table.Units.RivalInTitles(sample, largest) is Unit rival)
            {
                _warnings.Add($"a title mentions {rival.Name}, but not as the unit of the gaps, so they are read in "
                    + $"{Unit.OfLength(_table.Units.AssumedLength).Name}; if that is wrong, give the table's "
                    + "\"units\"");
            }
        }
    }

    /// <summary>Notes where the points came from, and how their columns were read.</summary>
    private void Describe()
    {
        (TableUnits units, Column gaps) = (_table.Units, _columns.Samples[0]);
        Column[] coordinates = [.. _columns.Places?.Columns ?? []];
        bool IsStated(Column column) => !units.IsAssumedFor(column) || units.AssumedLength != 1;
        (_points.Source, _points.SourceSha256) = (Path.GetFileName(_table.Path), InputFile.HashOf(_table.Path));
        _points.GapUnit = _columns.Samples.All(IsStated) ? _table.Report.Columns[gaps.Index].Unit ?? "" : "";
        _points.HasCoordinateUnit = coordinates.Any(IsStated);
        if (coordinates.Length > 0 && coordinates.All(units.IsAssumedFor) && units.StatedFor(gaps) is Unit unit)
            _points.SpareCoordinateScale = unit.Size / units.AssumedLength;
        _points.Cap = _columns.Samples.Min(column => column.Cap * units.SizeReadFor(column)) ?? 0;

        var alike = _table.Report.Columns.GroupBy(column => (column.Use, column.Unit, column.UnitSource));
        _points.Columns.AddRange(alike.Take(MostUses).Select(columns => new ColumnUse
        {
            Use = columns.Key.Use ?? "ignored",
            Headings = { columns.Take(MostHeadings).Select(column => InputException.Cut(column.Heading)) },
            Count = columns.Count(),
            Unit = columns.Key.Unit ?? "",
            UnitSource = columns.Key.UnitSource ?? "",
            Reason = columns.Key.Use == "gap" ? _columns.Reason : "",
        }));
    }
}
