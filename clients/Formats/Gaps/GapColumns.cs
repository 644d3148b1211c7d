using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Gaps;

/// <summary>
/// Picks the columns of a table of gaps. A column that its heading calls a gap comes first, then a measured value, then
/// a deviation. If no heading says any of that, each column of numbers with no known meaning is an aircraft.
/// </summary>
internal sealed class GapColumns
{
    private const string HowToSettle = "name the columns that hold gaps under \"samples\" in the joint file";

    private readonly Table _table;
    private readonly TableRow[] _rows;
    private readonly Dictionary<Column, Meaning> _meanings;

    public GapColumns(Table table, JsonEntry? chosen, JointDraft draft)
    {
        (_table, _rows) = (table, [.. table.Rows.Take(200)]);
        if (_rows.Length == 0)
            throw new InputException(table.Path, null, "it has a header, but no rows");
        _meanings = Headings.Of(table.Columns);
        MarkTriples();
        bool hasPlaces = new[] { Headings.X, Headings.Y, Headings.Z }.Count(axis => table.Find(axis) is not null) > 1;
        Node = table.Take(Headings.Node) ?? (hasPlaces ? null : table.Use(table.Require(new ColumnName("id")), "node"));
        Samples = chosen is null ? FindSamples(draft) : [.. chosen.Items().Select(Named).Distinct()];
        Array.ForEach(Samples, sample => table.Use(sample, "gap"));
        Array.ForEach(Samples, SettleUnit);
        Places = Node is null ? new PlaceColumns(table, Samples) : null;
        Aircraft = [.. With(Meaning.Aircraft).Concat(With(Meaning.Unit).Where(IsNumeric)).Except(Samples)];
        Kind = table.Columns.FirstOrDefault(column => Kinds(column).IsSupersetOf([Meaning.Gap, Meaning.Flushness]));
    }

    /// <summary>Null if the rows give places instead.</summary>
    public Column? Node { get; }

    public PlaceColumns? Places { get; }

    public Column[] Samples { get; }

    /// <summary>The columns that may say which aircraft a row is of.</summary>
    public Column[] Aircraft { get; }

    /// <summary>The column that says whether a row holds a gap or a flushness, if the table has both.</summary>
    public Column? Kind { get; }

    public static Meaning KindOf(string cell) => Headings.Of(new Column(0, cell, null));

    private static bool IsNumbered(Column column) =>
        column.Title.Any(char.IsAsciiDigit) && column.Key is not ['c', '2', ..] and not ['3', 'd', ..];

    private static string List(IEnumerable<Column> columns) =>
        string.Join(" and ", columns.Take(4).Select(column => column.Label));

    private Column Named(JsonEntry name) => _table.Find(new ColumnName(name.Text()))
        ?? _table.Columns.FirstOrDefault(column => Spelling.Fold(column.Title) == Column.Headed(0, name.Text()).Key)
        ?? throw _table.HeaderError($"there is no column '{name.Text()}'");

    private Column[] With(Meaning meaning) =>
        [.. _table.Columns.Where(column => _meanings[column] == meaning && column != Node)];

    private HashSet<Meaning> Kinds(Column column) =>
        IsNumeric(column) ? [] : [.. Cells(column).Distinct().Select(KindOf)];

    private IEnumerable<string> Cells(Column column) =>
        _rows.Select(row => row[column.Index]).Where(cell => cell.Length > 0);

    private static double? ValueOf(string cell) => TypedNumber.ParseEither(UnitText.SplitCell(cell).Number);

    private double[] Values(Column column) => [.. Cells(column).Select(ValueOf).OfType<double>()];

    private void SettleUnit(Column sample)
    {
        if (sample.DoubtfulUnit is not Unit unit)
            return;
        IEnumerable<double> numbers = _table.Rows.Select(row => ValueOf(row[sample.Index]) ?? 0);
        double largest = numbers.Max(number => MissingValues.IsCode(number, 1) ? 0 : Math.Abs(number));
        _table.Units.SettleDoubt(sample, unit, largest);
    }

    /// <summary>A column that is mostly text is a remark.</summary>
    private bool IsNumeric(Column column)
    {
        int numbers = Cells(column).Count(cell => ValueOf(cell) is not null || MissingValues.IsWord(cell));
        return 2 * numbers >= Math.Max(Cells(column).Count(), 1);
    }

    /// <summary>
    /// Single letters may be aircraft. They are a normal or a colour only together, and with values to match.
    /// </summary>
    private void MarkTriples()
    {
        Column[] Lettered(string letters) =>
            [.. _table.Columns.Where(column => column.Key is [char key] && letters.Contains(key))];
        Column[] normal = Lettered("ijk"), colour = Lettered("rgb");
        bool IsUnitLength(TableRow row) =>
            normal.Sum(column => Math.Pow(ValueOf(row[column.Index]) ?? double.NaN, 2)) is not (> 0 and < 0.9 or > 1.1);
        if (normal.Length == 3 && _rows.All(IsUnitLength))
            Array.ForEach(normal, column => _meanings[column] = Meaning.Normal);
        if (colour.Length == 3 && Lettered("cdef").Length < 4
            && colour.SelectMany(Values).All(value => value is >= 0 and <= 255))
            Array.ForEach([.. colour, .. Lettered("a")], column => _meanings[column] = Meaning.Colour);
    }

    private Column[] FindSamples(JointDraft draft)
    {
        if (_table.Columns.Where(column => column is { IsNamed: true, Key: "gap" }).ToArray() is { Length: > 0 } named)
            return named;
        Column[] unknown = [.. With(Meaning.Unknown).Where(IsNumeric)];
        Meaning[] ranks = [Meaning.Gap, Meaning.Actual, Meaning.Deviation];
        Column[]? known = ranks.Select(rank => Array.FindAll(With(rank), IsNumeric))
            .FirstOrDefault(found => found.Length > 0);
        Column[] samples = (known, unknown) switch
        {
            (not null, _) => RequireClear(known, unknown),
            (null, [_, ..]) => RequireAlike(unknown),
            _ => LastResort(draft),
        };
        foreach (Column column in _table.Columns.Except(samples).Where(column => Cells(column).Any()))
        {
            if (WhyLeftOut(column, samples) is string reason)
                draft.Warn(_table.Path, $"column {column.Label} is left out: {reason}");
        }

        return samples;
    }

    /// <summary>Null for a column that plainly holds something else.</summary>
    private string? WhyLeftOut(Column column, Column[] samples)
    {
        bool mayBeAircraft = _meanings[samples[0]] == Meaning.Unknown && IsNumeric(column);
        return _meanings[column] switch
        {
            _ when column.Title.Length == 0 && column.Index > 0 => "it has no heading",
            Meaning.Unknown => IsNumeric(column) ? $"the gaps are in {List(samples)}" : "it has no numbers",
            Meaning.Statistic or Meaning.Nominal or Meaning.Tolerance or Meaning.Flushness or Meaning.Remark
                when mayBeAircraft => "its heading names something else; to read it as gaps, list it under \"samples\"",
            _ => null,
        };
    }

    private Column[] RequireClear(Column[] known, Column[] unknown)
    {
        if (Array.FindAll(unknown, IsNumbered) is { Length: > 0 } rivals)
            throw _table.HeaderError($"{List(known)} may hold gaps, and so may {List(rivals)}; {HowToSettle}");
        Meaning meaning = _meanings[known[0]];
        if (meaning == Meaning.Deviation
            && With(Meaning.Nominal).FirstOrDefault(nominal => Values(nominal).Any(value => value != 0)) is { } offset)
            throw _table.HeaderError($"{List(known)} is a deviation from {offset.Label}, and no column holds the gap "
                + $"itself; export that, or {HowToSettle}");
        if (meaning == Meaning.Gap || known.All(IsNumbered))
            return known;
        return known.All(column => Values(column).SequenceEqual(Values(known[0])))
            ? [known[0]]
            : throw _table.HeaderError($"{List(known)} could each be the gap; {HowToSettle}");
    }

    /// <summary>
    /// Whole numbers under a plain word, beside fractions, are more likely a count or a code than an aircraft.
    /// </summary>
    private Column[] RequireAlike(Column[] unknown)
    {
        bool IsWhole(Column column) => Values(column).All(double.IsInteger) && Values(column).Any(value => value != 0);
        Column[] odd = Array.FindAll(unknown, column => IsWhole(column) && !IsNumbered(column) && column.Unit is null);
        return odd.Length == 0 || unknown.All(IsWhole)
            ? unknown
            : throw _table.HeaderError($"{List(odd)} may hold gaps, or something else; {HowToSettle}");
    }

    /// <summary>A table that gives only "Max gap" means that, and so does one with only "dz" or "Offset".</summary>
    private Column[] LastResort(JointDraft draft)
    {
        Column[] statistics = Array.FindAll(With(Meaning.Statistic), IsNumeric);
        if (statistics is [Column only] && only.Key.Contains("gap", StringComparison.Ordinal))
            return statistics;

        Column[] found = [.. _table.Columns.Where(column => Headings.IsLastResort(column) && IsNumeric(column))];
        bool areOfOneKind = found.DistinctBy(column => _meanings[column]).Count() == 1;
        if (!areOfOneKind || statistics.Length > 0 || With(Meaning.Component).Length > 1
            || With(Meaning.Nominal).Length > 0)
            throw _table.HeaderError($"no column is known to hold gaps; {HowToSettle}");
        draft.Warn(_table.Path, $"the gaps are read from {List(found)}, since no other column could hold them");
        return found;
    }
}
