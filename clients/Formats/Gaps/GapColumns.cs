using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Gaps;

/// <summary>The columns of a table of gaps: its places, its gaps, and those that say what a row is of.</summary>
internal sealed class GapColumns
{
    private static readonly Meaning[] GapAndFlushness = [Meaning.Gap, Meaning.Flushness];

    private readonly Table _table;
    private readonly ColumnSamples _seen;

    /// <summary>The column that says whether a row holds a gap or a flushness, if the table has both.</summary>
    private readonly Column? _kind;

    /// <summary>The column that says which rows are of the one aircraft that the user wants.</summary>
    private readonly Column? _serial;

    /// <param name="chosen">The headings of the gaps, if the user has named them.</param>
    /// <param name="isHole">Whether an id is that of a hole, and of no node.</param>
    public GapColumns(Table table, IReadOnlyList<string> chosen, Func<string, bool> isHole, Action<string> warn)
    {
        (_table, _seen) = (table, new ColumnSamples(table));
        (Placing, Id) = FindPlacing(isHole);
        Warnings = table.Take(new ColumnName(GapTableReader.WarningHeading));
        Missed = new MissedRows(table, _seen);
        foreach (Column column in new[] { Id, Warnings, Missed.Flag }.OfType<Column>())
            _seen.Settle(column, Meaning.Label);
        WarnOfForces(warn);

        (Samples, Reason) = chosen.Count > 0
            ? ([.. chosen.Select(Named).Distinct()], "the user named it")
            : new GapColumnChoice(table, _seen, warn).Make();
        if (Array.FindAll(Samples, sample => table.IsWanted(sample.Title)) is [Column wanted])
            Samples = [wanted];
        Array.ForEach(Samples, sample => table.Use(sample, "gap"));
        Array.ForEach(Samples, SettleUnit);
        Places = Placing == Placing.Coordinates ? new PlaceColumns(table, Samples) : null;
        Aircraft = [.. _seen.With(Meaning.Aircraft).Concat(_seen.NumericWith(Meaning.Unit)).Except(Samples)];
        _kind = table.Columns.FirstOrDefault(column => _seen[column].Kinds.IsSupersetOf(GapAndFlushness));
        if (_kind is not null)
            table.Use(_kind, "kind");
        _serial = Aircraft.Where(column => table.WantedAircraft is not null && AircraftNames.IsSerial(column.Title))
            .FirstOrDefault(column => table.Rows.Any(row => table.IsWanted(row[column.Index])));
    }

    public Placing Placing { get; }

    /// <summary>The node or the hole of each row. Null if the rows give coordinates.</summary>
    public Column? Id { get; }

    public PlaceColumns? Places { get; }

    public Column[] Samples { get; }

    /// <summary>Why those were taken for the gaps.</summary>
    public string Reason { get; }

    /// <summary>The columns that may say which aircraft a row is of.</summary>
    public Column[] Aircraft { get; }

    public Column? Warnings { get; }

    public MissedRows Missed { get; }

    public bool HoldsGaps(TableRow row) => _kind is null || ColumnTally.KindOf(row[_kind.Index]) == Meaning.Gap;

    public bool IsOfAnotherAircraft(TableRow row) =>
        _serial is not null && row[_serial.Index].Length > 0 && !_table.IsWanted(row[_serial.Index]);

    private (Placing, Column?) FindPlacing(Func<string, bool> isHole)
    {
        if (_table.Take(Headings.Node) is Column node)
            return (Placing.Nodes, node);
        if (new[] { Headings.X, Headings.Y, Headings.Z }.Count(axis => _table.Find(axis) is not null) > 1)
            return (Placing.Coordinates, null);
        if (_table.Take(Headings.Hole) is Column hole)
            return (Placing.Holes, hole);
        Column id = _table.Require(new ColumnName("id"));
        return _table.Rows.Any(row => isHole(row[id.Index]))
            ? (Placing.Holes, _table.Use(id, "hole"))
            : (Placing.Nodes, _table.Use(id, "node"));
    }

    private void WarnOfForces(Action<string> warn)
    {
        foreach (Column force in _table.Columns.Where(column => Headings.IsForce(column.Title)))
        {
            _seen.Settle(force, Meaning.Label);
            if (_seen[force].DistinctValues.Any(value => value != 0))
                warn($"column {force.Label} is left out; name any fasteners that were in place");
        }
    }

    private Column Named(string name) => _table.Find(new ColumnName(name))
        ?? _table.Columns.FirstOrDefault(column => Spelling.Fold(column.Title) == Column.Headed(0, name).Key)
        ?? throw _table.HeaderError($"there is no column {InputException.Quote(name)}");

    private void SettleUnit(Column sample)
    {
        if (sample.DoubtfulUnit is not Unit unit)
            return;
        IEnumerable<double> numbers = _table.Rows.Select(row => GapCells.NumberIn(row[sample.Index]) ?? 0);
        double largest = numbers.Max(number => MissingValues.IsCode(number, 1) ? 0 : Math.Abs(number));
        _table.Units.SettleDoubt(sample, unit, largest);
    }
}
