using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>
/// Forms the M of <see cref="ComplianceSum"/> from hierarchical parts, but for the rows that balance loose parts.
/// Every row of M is a weighted sum of the parts' displacements at a few nodes. All parts are cut at the same places,
/// so M's modes at a cut are those of the parts, side by side. They are then compressed, with a tolerance well
/// within the parts' own errors.
/// </summary>
public sealed class HierarchicalSum
{
    private readonly JointShape _shape;
    private readonly HierarchicalMatrix?[] _parts;
    private readonly Partition _partition;

    /// <summary>By position in M.</summary>
    private readonly Term[][] _terms;

    private HierarchicalSum(JointShape shape, Partition nodes, HierarchicalMatrix?[] parts)
    {
        (_shape, _parts) = (shape, parts);
        ILookup<int, int> springAt = Enumerable.Range(0, shape.Springs).ToLookup(hole => shape.Holes[hole].Node);
        _partition = nodes.Replace(node => shape.PointsAt(node).Concat(springAt[node].Select(shape.SpringRow)));
        int[][] covered = [.. parts.Select((_, part) => shape.NodesOf(part))];

        IEnumerable<Term> OfPoint(int point, double weight) =>
            from part in new[] { shape.Points[point].Upper, shape.Points[point].Lower }
            where parts[part] is not null
            let row = Array.BinarySearch(covered[part], shape.Points[point].Node)
            select new Term(part, parts[part]!.Partition.PositionOf[row], weight * shape.Points[point].SideOf(part));
        Term[] OfRow(int row) => row < shape.Points.Length
            ? [.. OfPoint(row, 1)]
            : [.. shape.Holes[row - shape.Points.Length].Foot.SelectMany(at => OfPoint(at.Point, -at.Share))];
        _terms = Array.ConvertAll(_partition.Order, OfRow);
    }

    private double Error => _parts.Sum(part => part?.Error ?? 0);

    /// <param name="nodes">The joint's partition. That of each part must be this one, over its own nodes.</param>
    /// <param name="parts">Null for a rigid part.</param>
    public static HierarchicalMatrix Of(JointShape shape, Partition nodes, HierarchicalMatrix?[] parts, int threads)
    {
        var sum = new HierarchicalSum(shape, nodes, parts);
        (var leaves, var couplings) = (new Panel[nodes.Leaves], new Coupling[nodes.Leaves]);
        Parallel.For(0, nodes.Leaves, new ParallelOptions { MaxDegreeOfParallelism = threads }, index =>
            (leaves[index], couplings[index]) = (sum.FormLeaf(index), index > 0 ? sum.Couple(index) : Coupling.None));
        return new HierarchicalMatrix(sum._partition, leaves, couplings, 2 * sum.Error);
    }

    [MethodImpl(Simd.Hot)]
    private double At(int one, int other)
    {
        double sum = 0;
        foreach (Term term in _terms[one])
        {
            foreach (Term second in _terms[other])
            {
                if (term.Part == second.Part)
                    sum += term.Weight * second.Weight * _parts[term.Part]!.At(term.Position, second.Position);
            }
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private Panel FormLeaf(int leaf)
    {
        (int from, int to) = _partition.PositionsOf(_partition.Leaves + leaf);
        var square = new Panel(to - from, to - from);
        Block terms = square.Values;
        for (int row = 0; row < square.Rows; row++)
        {
            for (int column = 0; column <= row; column++)
                terms[row, column] = terms[column, row] = At(from + row, from + column);
            if (_partition.Order[from + row] - _shape.Points.Length is int hole and >= 0)
                terms[row, row] += 1 / _shape.Holes[hole].Tooling.Stiffness;
        }

        return square;
    }

    /// <summary>
    /// A spring whose foot reaches out of its half is a stray. It gets a mode of its own, which holds its whole row.
    /// </summary>
    private Coupling Couple(int stretch)
    {
        Half left = HalfOf(2 * stretch, part => part.Couplings[stretch].Left);
        Half right = HalfOf(2 * stretch + 1, part => part.Couplings[stretch].Right);
        int[] firstModes = new int[_parts.Length + 1];
        for (int part = 0; part < _parts.Length; part++)
            firstModes[part + 1] = firstModes[part] + (_parts[part]?.Couplings[stretch].Rank ?? 0);
        int mode = firstModes[^1], rank = mode + left.Strays.Length + right.Strays.Length;
        (Modes first, Modes second) = (ModesOf(left, right, firstModes, rank), ModesOf(right, left, firstModes, rank));

        foreach (int stray in left.Strays)
        {
            first.At(stray)[mode] = 1;
            foreach (int other in right.Positions)
                second.At(other)[mode] = At(stray, other);
            mode++;
        }

        foreach (int stray in right.Strays)
        {
            second.At(stray)[mode] = 1;
            foreach (int other in left.Positions.Except(left.Strays))
                first.At(other)[mode] = At(other, stray);
            mode++;
        }

        return new Coupling(first, second).Compressed(Math.Min(Peeling.MostTolerance, Error / 30));
    }

    private Half HalfOf(int stretch, Func<HierarchicalMatrix, Modes> modesOf)
    {
        (int from, int to) = _partition.PositionsOf(stretch);
        (int From, int To)[] own = Array.ConvertAll(_parts, part => part?.Partition.PositionsOf(stretch) ?? default);
        bool IsOutside(Term term) => term.Position < own[term.Part].From || term.Position >= own[term.Part].To;

        int[] positions = [.. Enumerable.Range(from, to - from)];
        int[] strays = Array.FindAll(
            positions,
            position => _partition.Order[position] >= _shape.Points.Length && _terms[position].Any(IsOutside));
        return new Half(positions, strays, Array.ConvertAll(_parts, part => part is null ? null : modesOf(part)));
    }

    /// <summary>The parts' modes on one half, with room for those of the strays.</summary>
    [MethodImpl(Simd.Hot)]
    private Modes ModesOf(Half half, Half opposite, int[] firstModes, int rank)
    {
        Predicate<Term> isHeld = term => half.Modes[term.Part]!.Holds(term.Position);
        bool IsMoved(int position) => Array.Exists(_terms[position], isHeld);

        bool hasStrays = half.Strays.Length + opposite.Strays.Length > 0;
        int[] moved = hasStrays ? half.Positions : Array.FindAll(half.Positions, IsMoved);
        var modes = new Modes(moved.FirstOrDefault(), new Panel(moved.Length > 0 ? moved[^1] + 1 - moved[0] : 0, rank));
        foreach (int position in moved.Where(position => !half.Strays.Contains(position)))
        {
            foreach (Term term in Array.FindAll(_terms[position], isHeld))
            {
                ReadOnlySpan<double> own = half.Modes[term.Part]!.At(term.Position);
                Span<double> target = modes.At(position)[firstModes[term.Part]..firstModes[term.Part + 1]];
                for (int mode = 0; mode < target.Length; mode++)
                    target[mode] += term.Weight * own[mode];
            }
        }

        return modes;
    }

    /// <param name="Position">That of a node in the part's own partition.</param>
    private readonly record struct Term(int Part, int Position, double Weight);

    /// <param name="Modes">By part.</param>
    private sealed record Half(int[] Positions, int[] Strays, Modes?[] Modes);
}
