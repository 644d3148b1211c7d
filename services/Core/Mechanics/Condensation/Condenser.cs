using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Condensation;

/// <summary>
/// Reduces a sparse stiffness K to the compliance of the zone's normal displacements: C = BᵀK⁻¹B = YᵀY, where K = UᵀU
/// and UᵀY = B. K must be positive definite once the supports are held.
/// <para>
/// The factorization is multifrontal. Each separator has a dense front, [its freedoms | later ones that they touch | B],
/// which it assembles from K and from its pieces' Schur complements. Its rows of Y are zero but for the zone nodes in
/// its own piece of the mesh, so they are added to C at once, and neither U nor Y is ever held whole.
/// </para>
/// </summary>
public sealed class Condenser
{
    /// <summary>A smaller pivot, relative to its diagonal term, is what rounding leaves of a rigid-body motion.</summary>
    private const double LeastPivot = 1e-11;

    private const int Tile = MatrixProduct.TileColumns;

    private readonly SparseRows _stiffness, _normals;
    private readonly double[] _diagonal, _loads, _loadsByColumn;
    private readonly IFrontKeeper _keeper;
    private readonly bool[] _isFree;
    private readonly int[] _slot, _columnOf;
    private readonly SquareMatrix _compliance;
    private readonly int _threads;
    private readonly Action<double> _progress;
    private int _columns, _eliminated;

    private Condenser(SparsePart part, double[] loads, IFrontKeeper keeper, int threads, Action<double> progress)
    {
        int zoneNodes = loads.Length;
        (_loads, _loadsByColumn) = (loads, new double[zoneNodes + 2 * Tile]);
        _keeper = keeper;
        (_threads, _progress, _diagonal) = (threads, progress, Diagonal(part));
        _isFree = FreeFreedoms(part, _diagonal);
        ReadOnlyMemory<double> normals = zoneNodes > 0 ? part.Normals : default;
        _stiffness = new SparseRows(_isFree, isSymmetric: true, part.Terms, Links(normals.Span));
        _normals = new SparseRows(_isFree, isSymmetric: false, normals);
        (_slot, _columnOf) = (new int[part.Freedoms], new int[zoneNodes]);
        Array.Fill(_slot, -1);
        Array.Fill(_columnOf, -1);
        _compliance = new SquareMatrix(zoneNodes);
    }

    /// <summary>
    /// Returns C, and for a <see cref="ReductionProbe"/> every freedom's displacement under one load.
    /// </summary>
    /// <param name="loads">A force at each node of the zone.</param>
    /// <param name="spill">Takes the factor U while the work lasts.</param>
    /// <param name="progress">Is told the share of the freedoms that are done. It may throw to stop the work.</param>
    /// <exception cref="InvalidJointException">The part is free to move, or too large.</exception>
    public static (SquareMatrix Compliance, double[] Displacements) Condense(
        SparsePart part, double[] loads, Stream spill, int threads, Action<double> progress)
    {
        var substitution = new BackSubstitution(spill, part.Freedoms);
        var condenser = new Condenser(part, loads, substitution, threads, progress);
        condenser.EliminateAll();

        // Zone nodes were numbered as the elimination met them. It met none that is held, and those keep rows of zeros.
        condenser._compliance.MirrorUpper();
        condenser._compliance.Permute([.. condenser._columnOf.Select(column => column < 0 ? condenser._columns++ : column)]);
        return (condenser._compliance, substitution.Solve());
    }

    /// <summary>Only factors K, and hands over the rows of U.</summary>
    internal static void Factor(SparsePart part, IFrontKeeper keeper, int threads, Action<double> progress) =>
        new Condenser(part, [], keeper, threads, progress).EliminateAll();

    [MethodImpl(Simd.Hot)]
    internal static double[] Diagonal(SparsePart part)
    {
        double[] diagonal = new double[part.Freedoms];
        ReadOnlySpan<double> terms = part.Terms.Span;
        for (int i = 0; i < terms.Length; i += 3)
            diagonal[(int)terms[i]] += terms[i] == terms[i + 1] ? terms[i + 2] : 0;
        return diagonal;
    }

    /// <summary>Leaves out the supports, and any freedom that nothing stiffens or loads, such as a shell's drilling rotation.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool[] FreeFreedoms(SparsePart part, double[] diagonal)
    {
        bool[] isFree = Array.ConvertAll(diagonal, term => term != 0);
        ReadOnlySpan<double> terms = part.Terms.Span, normals = part.Normals.Span;
        for (int i = 0; i < terms.Length; i += 3)
        {
            // Beside a zero diagonal, rounding noise is harmless, but a real coupling makes the matrix indefinite.
            int row = (int)terms[i], column = (int)terms[i + 1];
            if (Math.Abs(terms[i + 2]) > 1e-9 * (Math.Abs(diagonal[row]) + Math.Abs(diagonal[column])))
                isFree[row] = isFree[column] = true;
        }

        for (int i = 0; i < normals.Length; i += 3)
            isFree[(int)normals[i]] |= normals[i + 2] != 0;
        foreach (int support in part.Supports)
            isFree[support] = false;
        return isFree;
    }

    /// <summary>Zero terms between the freedoms of each zone node, so that no separator ever parts them.</summary>
    private static double[] Links(ReadOnlySpan<double> normals) =>
    [
        .. normals.ToArray().Chunk(3).GroupBy(term => term[1], term => term[0])
            .SelectMany(freedoms => freedoms.SelectMany(a => freedoms.Where(b => b > a).SelectMany(b => new[] { a, b, 0 }))),
    ];

    private void EliminateAll()
    {
        int[] free = [.. Enumerable.Range(0, _isFree.Length).Where(freedom => _isFree[freedom])];
        Eliminate(new NestedDissection(_stiffness).Dissect(free));
    }

    private Front Eliminate(Separator separator)
    {
        int firstColumn = _columns / Tile * Tile;
        Front[] pieces = Array.ConvertAll(separator.Pieces, Eliminate);
        int[] pivots = separator.Freedoms, boundary = NumberFront(pivots, pieces);
        var front = new Front(pivots.Length, boundary, firstColumn, _columns);
        Assemble(front, pivots);
        foreach (Front piece in pieces)
            front.AddUpdate(piece, Array.ConvertAll(piece.Boundary, freedom => _slot[freedom]));

        double[] floors = new double[front.PivotRows];
        for (int i = 0; i < pivots.Length; i++)
            (floors[i], _isFree[pivots[i]]) = (LeastPivot * Math.Abs(_diagonal[pivots[i]]), false);
        if (Cholesky.Eliminate(front.Values, floors, front.Rows, front.Width, _threads) is int failed and not Cholesky.Success)
        {
            throw new FreePartException(
                $"its stiffness is singular, or not positive definite, at row {pivots[failed] + 1}");
        }

        _keeper.Keep(front, pivots, _loadsByColumn.AsSpan(firstColumn));
        Block y = front.Values.At(0, front.Rows);
        int columns = _columns - firstColumn;
        MatrixProduct.Add(_compliance.Values.At(firstColumn, firstColumn), 1, y, y, columns, columns, pivots.Length, upperOnly: true, _threads);
        foreach (int freedom in boundary)
            _slot[freedom] = -1;
        _progress((double)(_eliminated += pivots.Length) / _slot.Length);
        return front;
    }

    /// <summary>Gives each freedom of the front its slot, and each zone node that is met its column. Returns the later freedoms.</summary>
    [MethodImpl(Simd.Hot)]
    private int[] NumberFront(int[] pivots, Front[] pieces)
    {
        List<int> boundary = [];
        int firstSlot = Simd.RoundUp(pivots.Length, Tile);
        for (int i = 0; i < pivots.Length; i++)
            _slot[pivots[i]] = i;
        foreach (Front piece in pieces)
            Reach(piece.Boundary);
        foreach (int pivot in pivots)
        {
            Reach(_stiffness.Columns(pivot));
            foreach (int node in _normals.Columns(pivot))
            {
                if (_columnOf[node] >= 0)
                    continue;
                _loadsByColumn[_columns] = _loads[node];
                _columnOf[node] = _columns++;
            }
        }

        return [.. boundary];

        void Reach(ReadOnlySpan<int> freedoms)
        {
            foreach (int freedom in freedoms)
            {
                if (!_isFree[freedom] || _slot[freedom] >= 0)
                    continue;
                _slot[freedom] = firstSlot + boundary.Count;
                boundary.Add(freedom);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Assemble(Front front, int[] pivots)
    {
        for (int i = 0; i < front.PivotRows; i++)
            front.Values[i, i] = i < pivots.Length ? _diagonal[pivots[i]] : 1;
        for (int i = 0; i < pivots.Length; i++)
        {
            Span<double> row = front.Values[i];
            ReadOnlySpan<int> columns = _stiffness.Columns(pivots[i]), nodes = _normals.Columns(pivots[i]);
            ReadOnlySpan<double> values = _stiffness.Values(pivots[i]), weights = _normals.Values(pivots[i]);
            for (int k = 0; k < columns.Length; k++)
            {
                if (_isFree[columns[k]] && _slot[columns[k]] > i)
                    row[_slot[columns[k]]] += values[k];
            }

            for (int k = 0; k < nodes.Length; k++)
                row[front.Rows + _columnOf[nodes[k]] - front.FirstColumn] += weights[k];
        }
    }
}
