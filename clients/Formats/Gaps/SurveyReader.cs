using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Gaps;

/// <summary>Reads the rows of a table of gaps, and sorts them by aircraft and by point.</summary>
internal sealed class SurveyReader(Table table, GapColumns columns, GapTarget target, JointDraft draft)
{
    public const int MostPoints = 10_000_000;

    private readonly TableLog _log = new(table, draft);
    private readonly List<int> _nodes = [];
    private readonly List<Vector3D> _places = [];
    private readonly List<double>[] _gaps = [.. columns.Samples.Select(_ => new List<double>())];
    private readonly AircraftColumn[] _aircraft = [.. columns.Aircraft.Select(column => new AircraftColumn(column))];

    private int Count => _gaps[0].Count;

    public Survey[] Read()
    {
        ReadRows();
        foreach ((Column sample, List<double> gaps) in columns.Samples.Zip(_gaps))
            CheckUnit(sample, gaps.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max());
        ((double X, double Y)[] points, Foot[]? feet, int[] strays) =
            columns.Places is null ? PlaceNodes() : new ScanPlacer(table, columns, draft).Place(_places);

        var repeats = new Repeats(_log);
        Survey Gather(string[] names, int[] rows) => repeats.Merge(new Survey(
            names,
            Array.ConvertAll(rows, row => points[row]),
            columns.Node is null ? null : Array.ConvertAll(rows, row => target.IndexOf(_nodes[row])),
            Array.ConvertAll(_gaps, gaps => Array.ConvertAll(rows, row => gaps[row])))
        {
            Feet = feet is null ? null : Array.ConvertAll(rows, row => feet[row]),
        });
        int[] OnJoint(int[] rows) => Array.FindAll(rows, row => Array.BinarySearch(strays, row) < 0);
        Survey[] surveys = [.. ByAircraft(points).Select(group => Gather(group.Names, OnJoint(group.Rows)))];
        repeats.Report();
        return surveys;
    }

    private PlacedPoints PlaceNodes()
    {
        int[] strays = [.. Enumerable.Range(0, Count).Where(row => target.IndexOf(_nodes[row]) < 0)];
        table.Report.Drop("nodes where the pair does not touch", strays.Length);
        if (strays.Length > 0)
            draft.Warn(
                table.Path, $"{strays.Length:N0} of its rows are left out, as {target.Pair} do not touch there");
        if (draft.Zone.Surface is Surface surface)
            return PlacedPoints.On(surface, [.. _nodes.Select(node => new Foot(node, default))], strays);
        (double X, double Y)[] shadows = draft.Zone.Shadows(_log.Error);
        return new PlacedPoints([.. _nodes.Select(node => shadows[node])], null, strays);
    }

    private void CheckUnit(Column sample, double largest)
    {
        table.Units.RequireSettled(sample, largest);
        if (sample == columns.Samples[0] && table.Units.RivalInTitles(sample, largest) is Unit rival)
        {
            draft.Warn(table.Path, $"a title mentions {rival.Name}, but not as the unit of the gaps, so they are read "
                + "in the joint's units; if that is wrong, give the table's \"units\"");
        }
    }

    private void ReadRows()
    {
        (int placeless, int otherKinds) = (0, 0);
        Column[] coordinates = [.. columns.Places?.Columns ?? []];
        foreach (TableRow row in table.Rows)
        {
            if (columns.Kind is Column kind && GapColumns.KindOf(row[kind.Index]) != Meaning.Gap)
                otherKinds++;
            else if (HasNoPlace(row, coordinates))
                placeless++;
            else
                Add(row);
        }

        if (columns.Kind is not null)
            table.Use(columns.Kind, "kind");
        table.Report.Drop("rows that are no gaps", otherKinds);
        table.Report.Drop("points with no place", placeless);
        if (placeless > 0)
            draft.Warn(table.Path, $"{placeless:N0} of its points have no coordinates, and are left out");
        if (Count == 0)
            throw new InputException(table.Path, null, "it has no points");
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

    private void Add(TableRow row)
    {
        if (Count == MostPoints || (Count + 1L) * _gaps.Length > Limits.GapValues)
            throw table.Error(row, $"a table may have up to {MostPoints:N0} points and {Limits.GapValues:N0} values");
        if (columns.Node is not null)
            _nodes.Add(draft.NodeOf(table, row, columns.Node));
        else
            _places.Add(columns.Places!.Read(row));
        for (int sample = 0; sample < _gaps.Length; sample++)
            _gaps[sample].Add(GapIn(row, columns.Samples[sample]));
        foreach (AircraftColumn aircraft in _aircraft)
            aircraft.Add(row[aircraft.Column.Index]);
    }

    /// <summary>
    /// Scanners and pandas leave a missed point's cell empty. In a table by node, that is more likely a slip.
    /// </summary>
    private double GapIn(TableRow row, Column sample)
    {
        string cell = row[sample.Index];
        if (MissingValues.IsWord(cell) || (cell.Length == 0 && columns.Node is null && sample.Index < row.Cells.Length))
            return double.NaN;
        (double number, double size) = table.Quantity(row, sample, isLength: true);
        if (MissingValues.IsCode(number, size))
            return double.NaN;
        return number * size >= -MissingValues.WidestGap
            ? number * size
            : throw table.Error(row, sample, $"no parts overlap by {-number * size:G6} mm; check the unit, "
                + "or write NaN if the point was missed");
    }

    /// <summary>A table is in long format if a column names several aircraft, each with the whole joint.</summary>
    private IEnumerable<(string[] Names, int[] Rows)> ByAircraft((double X, double Y)[] points)
    {
        bool mayBeLong = columns.Node is null || _nodes.Distinct().Count() < Count;
        AircraftColumn[] varied =
        [
            .. _aircraft.Where(aircraft => mayBeLong && aircraft.Names.Count > 1 && aircraft.Names.Count < Count)
                .Where(aircraft => !NamesRegions(aircraft, points)),
        ];
        if (varied.Length == 0)
            return [([.. columns.Samples.Select(column => column.Title)], [.. Enumerable.Range(0, Count)])];

        AircraftColumn chosen = varied.FirstOrDefault(aircraft => aircraft.Column.IsNamed)
            ?? varied.MaxBy(aircraft => aircraft.Names.Count)!;
        table.Use(chosen.Column, "aircraft");
        if (chosen.Names.ContainsKey(""))
            throw table.HeaderError($"column {chosen.Column.Label} names the aircraft, but is empty in some rows");
        target.RequireRoomFor((long)chosen.Names.Count * _gaps.Length, _log);
        string[] NamesOf(string aircraft) =>
            columns.Samples.Length == 1
                ? [aircraft]
                : [.. columns.Samples.Select(column => $"{aircraft} {column.Title}")];
        return Enumerable.Range(0, Count)
            .GroupBy(row => chosen.OfRow[row])
            .Select(rows => (NamesOf(chosen.Names.GetAt(rows.Key).Key), rows.ToArray()));
    }

    /// <summary>A "Part" is an aircraft to a CMM, but parts whose points lie side by side are one aircraft's.</summary>
    private bool NamesRegions(AircraftColumn parts, (double X, double Y)[] points)
    {
        const int MostRegions = 1000;
        if (parts.Column.IsNamed || parts.Names.Count > MostRegions || !Headings.MayNameRegions(parts.Column))
            return false;
        Box[] boxes = [.. points.Index().GroupBy(row => parts.OfRow[row.Index], row => row.Item).Select(Box.Around)];
        if (boxes.Any(box => boxes.Count(other => other.DistanceTo(box.Middle) <= 0.01 * box.Diagonal) > 1))
            return false;
        draft.Warn(table.Path, $"column {parts.Column.Label} is taken to name regions of one aircraft, since their "
            + "points lie side by side");
        return true;
    }

    private sealed record AircraftColumn(Column Column)
    {
        public OrderedDictionary<string, bool> Names { get; } = [];

        public List<int> OfRow { get; } = [];

        public void Add(string name)
        {
            Names.TryAdd(name, true, out int index);
            OfRow.Add(index);
        }
    }
}
