using System.Numerics;
using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Gaps;

/// <summary>What the cells of one column add up to. Its size does not grow with the table.</summary>
internal sealed class ColumnTally
{
    private const int MostDistinctValues = 200, MostStems = 1000;

    /// <summary>No column of remarks has so many numbers, however much text it has beside them.</summary>
    private const int NumbersBeyondDoubt = 100;

    private const ulong OddMultiplier = 0x9E3779B97F4A7C15;

    private readonly HashSet<double> _distinct = [];
    private readonly HashSet<string> _stems = [];
    private readonly HashSet<Meaning> _kinds = [];
    private (int Numbers, int TooWide, int MissingWords, int Texts) _count;
    private (double Least, double Most) _range = (double.PositiveInfinity, double.NegativeInfinity);
    private ulong _fingerprint;

    public bool IsEmpty => _count == default;

    public bool HasNumbers => _count.Numbers > 0;

    public bool HasText => _count.Texts + _count.MissingWords > 0;

    /// <summary>A column that is mostly text is a remark.</summary>
    public bool IsNumeric =>
        _count.Numbers >= NumbersBeyondDoubt || _count.Numbers + _count.MissingWords >= Math.Max(_count.Texts, 1);

    /// <summary>A limit is the same in every row, and a flag is 0 or 1. A measurement varies.</summary>
    public bool Varies => _count.Numbers < 3 || (_distinct.Count > 1 && !_distinct.All(value => value is 0 or 1));

    public bool IsOfAGapsSize => 2 * _count.TooWide <= _count.Numbers;

    public bool HasNonZero => _range.Least < 0 || _range.Most > 0;

    public double Spread => Math.Max(_range.Most - _range.Least, 0);

    public double Sum { get; private set; }

    /// <summary>The first numbers that differ from each other.</summary>
    public IReadOnlyCollection<double> DistinctValues => _distinct;

    /// <summary>What its texts name, such as a gap for GAP_12 and a flushness for FLUSH_3.</summary>
    public IReadOnlySet<Meaning> Kinds => _kinds;

    public static Meaning KindOf(string cell) => Headings.Of(new Column(0, cell, null));

    public bool IsWithin(double least, double most) => _range.Least >= least && _range.Most <= most;

    public bool HasTheNumbersOf(ColumnTally other) =>
        _count.Numbers == other._count.Numbers && _fingerprint == other._fingerprint;

    public void Add(string cell)
    {
        if (cell.Length == 0)
            return;
        if (GapCells.NumberIn(cell) is double number)
            AddNumber(number);
        else if (MissingValues.IsWord(cell))
            _count.MissingWords++;
        else
            AddText(cell);
    }

    private void AddNumber(double number)
    {
        _count.Numbers++;
        if (Math.Abs(number) > MissingValues.WidestGap)
            _count.TooWide++;
        if (_distinct.Count < MostDistinctValues)
            _distinct.Add(number);
        ulong bits = number == 0 ? 0 : BitConverter.DoubleToUInt64Bits(number);
        _fingerprint = BitOperations.RotateLeft((_fingerprint ^ bits) * OddMultiplier, 31) + 1;

        // A code such as -9999 says nothing of how large the column's numbers are.
        if (MissingValues.IsCode(number, 1))
            return;
        _range = (Math.Min(_range.Least, number), Math.Max(_range.Most, number));
        Sum += number;
    }

    /// <summary>Names that differ only in a running number are of one kind, so each stem is looked up once.</summary>
    private void AddText(string cell)
    {
        _count.Texts++;
        string stem = cell.AsSpan().TrimEnd("0123456789").ToString();
        if (_stems.Contains(stem))
            return;
        _kinds.Add(KindOf(cell));
        if (_stems.Count < MostStems)
            _stems.Add(stem);
    }
}
