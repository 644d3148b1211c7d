namespace FixtureMesh.Formats.Tables;

/// <summary>
/// Settles the unit of each value. The nearer a unit stands to a value, the more it counts: its cell, its heading, its
/// row's column of units, the table's entry in the joint file, the table's titles, and last the joint's own units.
/// </summary>
internal sealed class TableUnits(Table table, TableSource source, string[] titles)
{
    private const string HowToSettle =
        "head the column as in Gap (mm), or give its unit: with --gap-unit, as Gap unit on the page, or as the "
        + "table's \"units\" in the joint file";

    private readonly Column? _unitColumn = table.Columns.FirstOrDefault(column => Headings.Of(column) == Meaning.Unit);
    private readonly TitleUnits _titles = new(titles);
    private readonly Dictionary<UnitScope, Unit?> _byTitles = [];
    private readonly Seen[] _seen = new Seen[table.Columns.Count];
    private readonly HashSet<int> _withLabel = [];
    private (string? Text, Unit? Unit) _lastRowUnit;

    /// <summary>The unit of the lengths that name none, in mm.</summary>
    public double AssumedLength => source.Units.Length;

    /// <summary>Every unit that the headings or the titles name.</summary>
    public IEnumerable<Unit> Mentioned =>
        table.Columns.Select(column => column.Unit).OfType<Unit>().Concat(_titles.Named);

    /// <summary>The size of the unit that a value is in, in mm or N.</summary>
    /// <param name="own">The unit that stands in the cell itself.</param>
    public double SizeOf(TableRow row, Column column, Unit? own, bool isLength)
    {
        (Unit? unit, string from) = own is not null ? (own, "its cells") : Stated(row, column, isLength);
        if (GivenUnitOf(column) is Unit given)
            (unit, from) = unit is null ? (given, "the user's word") : (RequireSame(unit, given, column), from);
        if (unit is not null && unit.IsLength != isLength)
        {
            string cause = $"'{unit.Name}' is not a unit of {(isLength ? "length" : "force")}";
            throw own is null
                ? table.HeaderError($"in column {column.Label}, {cause}")
                : table.Error(row, column, cause);
        }

        ref Seen seen = ref _seen[column.Index];
        (seen.HasBareCells, seen.InCells) = (seen.HasBareCells || unit is null, seen.InCells ?? own);
        double assumed = isLength ? source.Units.Length : source.Units.Force, size = unit?.Size ?? assumed;
        if (seen is { HasBareCells: true, InCells: { } some } && !source.HasOwnUnit && some.Size != assumed)
            throw table.Error(
                row, column, $"some cells of this column are in {some.Name}, and some name no unit; {HowToSettle}");
        if (seen.Size != size)
        {
            string name = isLength ? Unit.OfLength(size).Name : $"{size:G6} N";
            Note(column, name, from, isMixed: seen.Size != 0);
        }

        seen.Size = size;
        return size;
    }

    /// <summary>The unit of a column that has been read, if the table itself gave it.</summary>
    public Unit? StatedFor(Column column) =>
        _seen[column.Index] is { HasBareCells: false, Size: > 0 } seen ? Unit.OfLength(seen.Size) : column.Unit;

    /// <summary>The size of the unit in which a column was last read.</summary>
    public double SizeReadFor(Column column) => _seen[column.Index].Size;

    /// <summary>Whether a column that has been read is in the joint's units only for want of any other.</summary>
    public bool IsAssumedFor(Column column) => _seen[column.Index].HasBareCells && !source.HasOwnUnit;

    /// <summary>
    /// Settles whether "Gap M" is in metres or is the middle one, by which of the two makes sense of its numbers.
    /// </summary>
    /// <param name="largest">The column's largest number, as it is written.</param>
    public void SettleDoubt(Column gaps, Unit doubtful, double largest)
    {
        double otherwise = ByTitles(UnitScope.Gaps)?.Size ?? source.Units.Length;
        if (source.HasOwnUnit || source.GapUnit is not null || !IsPlausibleGap(largest * doubtful.Size))
            _withLabel.Add(gaps.Index);
        else if (doubtful.IsLength && otherwise != doubtful.Size && IsPlausibleGap(largest * otherwise))
            throw table.HeaderError($"column {gaps.Label} may or may not be in {doubtful.Name}; {HowToSettle}");
    }

    /// <summary>Other units that the titles name, for whatever purpose, if a column was read without any.</summary>
    public IEnumerable<Unit> OthersInTitles(Column column) =>
        _titles.Named.Where(unit => IsAssumedFor(column) && unit.Size != AssumedLength);

    /// <summary>
    /// A unit that a title names in passing, if the gaps would be of a usual size in it. They are refused if they are
    /// of none as they were read.
    /// </summary>
    /// <param name="largest">The column's largest value, in mm as it was read.</param>
    public Unit? RivalInTitles(Column gaps, double largest)
    {
        Unit? rival = OthersInTitles(gaps).FirstOrDefault(unit => IsUsualGap(largest / AssumedLength * unit.Size));
        return rival is null || IsUsualGap(largest)
            ? rival
            : throw table.HeaderError($"column {gaps.Label} names no unit, and its gaps reach {largest:G3} mm unless "
                + $"they are in {rival.Name}, which a title mentions; {HowToSettle}");
    }

    /// <summary>Refuses gaps with no unit if another column's unit would make sense of them too.</summary>
    /// <param name="largest">The column's largest value, in mm as it was read.</param>
    public void RequireSettled(Column gaps, double largest)
    {
        if (!IsAssumedFor(gaps))
            return;
        foreach (Column other in table.Columns)
        {
            if (StatedFor(other) is { IsLength: true } unit && IsRival(unit, largest))
            {
                throw table.HeaderError(
                    $"column {other.Label} is in {unit.Name}, but {gaps.Label} names no unit; {HowToSettle}");
            }
        }
    }

    /// <summary>Refuses a column of forces that names no unit, beside one in another than the joint's.</summary>
    /// <param name="forces">Columns that have been read.</param>
    /// <param name="beside">The size of a further unit of force that the table uses.</param>
    public void RequireSettledForces(Column[] forces, double? beside)
    {
        bool hasOther = forces.Select(column => _seen[column.Index].Size).Append(beside ?? 0)
            .Any(size => size > 0 && size != source.Units.Force);
        Column? bare = Array.Find(forces, column => _seen[column.Index].HasBareCells);
        if (hasOther && bare is not null && !source.HasOwnForceUnit)
            throw table.HeaderError($"column {bare.Label} names no unit, though another does; head it as in force [N]");
    }

    private static bool IsPlausibleGap(double largest) => largest is >= 0.01 and <= 50;

    /// <summary>From the thinnest blade of a feeler gauge to the thickest shim.</summary>
    private static bool IsUsualGap(double largest) => largest is >= 0.05 and <= 5;

    private bool IsRival(Unit unit, double largest) =>
        unit.Size != AssumedLength && IsPlausibleGap(largest / AssumedLength * unit.Size);

    private bool IsGaps(Column column) => table.Report.Columns[column.Index].Use == "gap";

    private Unit? GivenUnitOf(Column column) => table.Report.Columns[column.Index].Use switch
    {
        "gap" => source.GapUnit,
        "x" or "y" or "z" => source.CoordinateUnit,
        _ => null,
    };

    private Unit RequireSame(Unit stated, Unit given, Column column) => Math.Abs(stated.Size / given.Size - 1) < 1e-9
        ? stated
        : throw table.HeaderError($"column {column.Label} is in {stated.Name}, but its unit is given as {given.Name}");

    private (Unit? Unit, string From) Stated(TableRow row, Column column, bool isLength)
    {
        if (column.UnreadUnit is string unread && !IsInEntry(isLength) && GivenUnitOf(column) is null)
        {
            throw table.HeaderError(
                $"in column {column.Label}, {InputException.Quote(unread)} is not a known unit; {HowToSettle}");
        }

        if (_unitColumn is not null && column.Unit is null && InRow(row, _unitColumn) is Unit unit
            && unit.IsLength == isLength)
            return (unit, "the column of units");
        if (column.Unit is not null)
            return (column.Unit, "its heading");
        if (column.DoubtfulUnit?.IsLength == isLength && !_withLabel.Contains(column.Index))
            return (column.DoubtfulUnit, "its heading");
        UnitScope ofLength = IsGaps(column) ? UnitScope.Gaps : UnitScope.Coordinates;
        if (ByTitles(isLength ? ofLength : UnitScope.Forces) is Unit given)
            return (given, "the title");
        return (null, IsInEntry(isLength) ? "the table's entry" : source.UnitsFrom);
    }

    private bool IsInEntry(bool isLength) => isLength ? source.HasOwnUnit : source.HasOwnForceUnit;

    private Unit? ByTitles(UnitScope scope)
    {
        if (_byTitles.TryGetValue(scope, out Unit? known))
            return known;
        if (IsInEntry(scope != UnitScope.Forces) || (scope == UnitScope.Gaps && source.GapUnit is not null))
            return _byTitles[scope] = null;
        if (scope == UnitScope.Gaps && _titles.Unread is string title)
            throw table.HeaderError($"the unit in the title {InputException.Quote(title)} is not known; {HowToSettle}");
        Unit[] given = _titles.GivenTo(scope);
        return given is [Unit first, Unit second, ..]
            ? throw table.HeaderError($"the titles name both {first.Name} and {second.Name}; {HowToSettle}")
            : _byTitles[scope] = given.FirstOrDefault();
    }

    /// <summary>A "Unit" that holds numbers counts the aircraft. Any other text in it must be a unit.</summary>
    private Unit? InRow(TableRow row, Column units)
    {
        string cell = row[units.Index];
        if (cell != _lastRowUnit.Text)
        {
            _lastRowUnit = (cell, UnitText.Parse(cell));
            bool isCount = cell.Any(char.IsAsciiDigit) && !UnitScales.LooksLikeAUnit(cell);
            if (_lastRowUnit.Unit is null && cell is not ("" or "-") && !isCount)
                throw table.Error(row, units, $"{InputException.Quote(cell)} is not a known unit");
        }

        if (_lastRowUnit.Unit is not null && table.Report.Columns[units.Index].Use is null)
            table.Use(units, "unit");
        return _lastRowUnit.Unit;
    }

    private void Note(Column column, string unit, string from, bool isMixed) => table.Report.Columns[column.Index] =
        table.Report.Columns[column.Index] with { Unit = isMixed ? "several units" : unit, UnitSource = from };

    private record struct Seen(double Size, bool HasBareCells, Unit? InCells);
}
