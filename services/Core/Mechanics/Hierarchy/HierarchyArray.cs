using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>
/// A <see cref="HierarchicalMatrix"/> as a list of numbers, which is how it is stored. parts.proto gives the layout.
/// </summary>
public static class HierarchyArray
{
    /// <summary>The list is padded with zeros to whole chunks of this many numbers.</summary>
    public const int Chunk = 4096;

    /// <summary>The diagonal follows so many numbers, and can be read alone.</summary>
    public const int BeforeDiagonal = 2;

    private const int Version = 1;

    /// <summary>Yields the chunks, all in one buffer.</summary>
    public static IEnumerable<double[]> Write(HierarchicalMatrix matrix)
    {
        (double[] chunk, int filled) = (new double[Chunk], 0);
        foreach (double[] values in ListsOf(matrix))
        {
            for (int taken = 0, count; taken < values.Length; taken += count)
            {
                count = Math.Min(values.Length - taken, Chunk - filled);
                Array.Copy(values, taken, chunk, filled, count);
                filled = (filled + count) % Chunk;
                if (filled == 0)
                    yield return chunk;
            }
        }

        Array.Clear(chunk, filled, Chunk - filled);
        if (filled > 0)
            yield return chunk;
    }

    /// <summary>Reads every chunk, so that their source can check them at its end.</summary>
    /// <param name="partition">The one that the joint calls for.</param>
    /// <param name="values">The length of the list. Nothing is allocated that it could not fill.</param>
    /// <exception cref="InvalidJointException">The numbers are no matrix over that partition.</exception>
    public static HierarchicalMatrix Read(IEnumerable<double[]> chunks, Partition partition, long values)
    {
        using var reader = new Reader(chunks.GetEnumerator(), values);
        try
        {
            return Read(reader, partition);
        }
        finally
        {
            reader.SkipTheRest();
        }
    }

    private static HierarchicalMatrix Read(Reader reader, Partition partition)
    {
        reader.Expect([Version], "has a version that this release does not know");
        double error = reader.Next(1, 1)[0][0];
        double[] diagonal = [.. reader.Next(1, partition.Size)[0][..partition.Size]];
        reader.Expect(PartitionList(partition), "was made for other nodes, or for other places of them");
        Panel[] leaves =
            [.. partition.Starts.Zip(partition.Starts[1..], (from, to) => reader.Next(to - from, to - from))];
        Require(leaves.All(leaf => leaf.Values[0].SequenceEqual(leaf.Transposed().Values[0])), "is not symmetric");

        Coupling[] couplings = [.. Enumerable.Repeat(Coupling.None, partition.Leaves)];
        for (int stretch = 1; stretch < couplings.Length; stretch++)
        {
            int rank = reader.NextInteger(0, 2 * Peeling.MostRank);
            Modes ModesOn((int From, int To) half)
            {
                int from = reader.NextInteger(half.From, half.To), to = reader.NextInteger(from, half.To);
                return new Modes(from, reader.Next(to - from, rank));
            }

            couplings[stretch] = new Coupling(
                ModesOn(partition.PositionsOf(2 * stretch)), ModesOn(partition.PositionsOf(2 * stretch + 1)));
        }

        Require(error >= 0 && reader.Left < Chunk, "has numbers left over, or a negative error");
        var matrix = new HierarchicalMatrix(partition, leaves, couplings, error);
        Require(matrix.Diagonal().SequenceEqual(diagonal), "has two different diagonals");
        return matrix;
    }

    private static double[] PartitionList(Partition partition) =>
        [partition.Size, partition.Leaves, .. partition.Starts, .. partition.Order];

    private static IEnumerable<double[]> ListsOf(HierarchicalMatrix matrix)
    {
        static IEnumerable<double[]> OfPanel(Panel terms) =>
            Enumerable.Range(0, terms.Rows).Select(row => terms[row][..terms.Columns].ToArray());
        static IEnumerable<double[]> OfModes(Modes modes) => OfPanel(modes.Terms).Prepend([modes.From, modes.To]);
        static IEnumerable<double[]> OfCoupling(Coupling coupling) =>
            OfModes(coupling.Left).Concat(OfModes(coupling.Right)).Prepend([coupling.Rank]);

        double[] head = [Version, matrix.Error, .. matrix.Diagonal(), .. PartitionList(matrix.Partition)];
        return matrix.Leaves.SelectMany(OfPanel).Concat(matrix.Couplings[1..].SelectMany(OfCoupling)).Prepend(head);
    }

    private static void Require(bool condition, string fault)
    {
        if (!condition)
            throw new InvalidJointException($"the hierarchical compliance {fault}; store the part from its own files");
    }

    private sealed class Reader(IEnumerator<double[]> chunks, long values) : IDisposable
    {
        private int _taken = Chunk;

        public long Left { get; private set; } = values;

        public void Expect(double[] expected, string fault) =>
            Require(Next(1, expected.Length)[0].StartsWith(expected), fault);

        public int NextInteger(int least, int most)
        {
            double value = Next(1, 1)[0][0];
            Require(double.IsInteger(value) && value >= least && value <= most, "has a rank or a range that is wrong");
            return (int)value;
        }

        public Panel Next(int rows, int columns)
        {
            Require((Left -= (long)rows * columns) >= 0, "is cut short");
            var panel = new Panel(rows, columns);
            for (int row = 0; row < rows; row++)
            {
                Fill(panel[row][..columns]);
                Require(panel.SquaredNorm(row) < 1e30, "has a term that is not finite");
            }

            return panel;
        }

        public void SkipTheRest()
        {
            while (chunks.MoveNext())
                _taken = Chunk;
        }

        public void Dispose() => chunks.Dispose();

        private void Fill(Span<double> target)
        {
            for (int count; !target.IsEmpty; target = target[count..], _taken += count)
            {
                if (_taken == Chunk)
                    Require(chunks.MoveNext(), "is cut short");
                _taken %= Chunk;
                count = Math.Min(target.Length, Chunk - _taken);
                chunks.Current.AsSpan(_taken, count).CopyTo(target);
            }
        }
    }
}
