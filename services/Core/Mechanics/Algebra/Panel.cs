using System.Runtime.CompilerServices;

namespace FixtureMesh.Mechanics.Algebra;

/// <summary>A rectangular matrix, row by row. Each row is padded with zeros to whole vectors.</summary>
public sealed class Panel(int rows, int columns)
{
    private readonly double[] _values = new double[checked(rows * Simd.RoundUp(columns))];

    public int Rows => rows;

    public int Columns => columns;

    /// <summary>The length of a row with its padding.</summary>
    internal int Width { get; } = Simd.RoundUp(columns);

    internal long Bytes => (long)sizeof(double) * _values.Length;

    internal Block Values
    {
        [MethodImpl(Simd.Inline)]
        get => new(_values, Width);
    }

    /// <summary>A row with its padding.</summary>
    public Span<double> this[int row]
    {
        [MethodImpl(Simd.Inline)]
        get => _values.AsSpan(row * Width, Width);
    }

    public static Panel OfColumns(IReadOnlyList<double[]> columns)
    {
        var panel = new Panel(columns[0].Length, columns.Count);
        foreach ((int column, double[] values) in columns.Index())
        {
            for (int row = 0; row < values.Length; row++)
                panel[row][column] = values[row];
        }

        return panel;
    }

    public double[] Column(int column) => [.. Enumerable.Range(0, rows).Select(row => this[row][column])];

    /// <summary>Random terms with a mean of 0 and a variance of 1, in the rows that are wanted.</summary>
    [MethodImpl(Simd.Hot)]
    internal static Panel Random(int rows, int columns, long seed, Func<int, bool>? isWanted = null)
    {
        // Each term is one of the eight bytes of a draw. These have a mean of 127.5, and this standard deviation.
        const double Deviation = 73.9;
        (var panel, var random) = (new Panel(rows, columns), new SeededRandom(seed));
        for (int row = 0; row < rows; row++)
        {
            Span<double> terms = isWanted?.Invoke(row) == false ? [] : panel[row][..columns];
            ulong bits = 0;
            for (int column = 0; column < terms.Length; column++, bits >>= 8)
            {
                bits = column % 8 == 0 ? random.NextBits() : bits;
                terms[column] = ((int)(bits & 255) - 127.5) * (1 / Deviation);
            }
        }

        return panel;
    }

    [MethodImpl(Simd.Inline)]
    internal double SquaredNorm(int row) => Simd.Dot(this[row], this[row], Width);

    /// <summary>The rows from the first to the last whose length exceeds a bound. It is empty if none does.</summary>
    [MethodImpl(Simd.Hot)]
    internal (int From, int To) RowsLongerThan(double length)
    {
        (int from, int to) = (0, rows);
        while (from < to && SquaredNorm(from) <= length * length)
            from++;
        while (from < to && SquaredNorm(to - 1) <= length * length)
            to--;
        return (from, to);
    }

    internal Panel CopyOfRows(int from, int to)
    {
        var copy = new Panel(to - from, columns);
        _values.AsSpan(from * Width, copy._values.Length).CopyTo(copy._values);
        return copy;
    }

    internal Panel CopyOfRows(int[] chosen)
    {
        var copy = new Panel(chosen.Length, columns);
        for (int row = 0; row < chosen.Length; row++)
            this[chosen[row]].CopyTo(copy[row]);
        return copy;
    }

    [MethodImpl(Simd.Hot)]
    internal void Add(double factor, Panel other) => Simd.AddScaled(_values, factor, other._values, _values.Length);

    [MethodImpl(Simd.Hot)]
    internal Panel Transposed()
    {
        var transposed = new Panel(columns, rows);
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
                transposed._values[column * transposed.Width + row] = _values[row * Width + column];
        }

        return transposed;
    }

    internal Panel Times(Panel right)
    {
        var product = new Panel(rows, right.Columns);
        PanelProduct.Add(product.Values, 1, Values, right.Values, rows, right.Width, columns);
        return product;
    }

    internal Panel TransposeTimes(Panel right)
    {
        var product = new Panel(columns, right.Columns);
        PanelProduct.AddTransposed(product.Values, 1, Values, right.Values, columns, right.Width, rows);
        return product;
    }
}
