using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// The data of r = g + M (λ − f). A point is a node on one interface. Points are numbered along the joint, so that
/// neighbours in space are neighbours in memory. Fill the model, call <see cref="Seal"/>, then share it between threads.
/// </summary>
public sealed unsafe class ContactModel
{
    /// <summary>The penetration, in mm, that counts as none.</summary>
    private const double GapTolerance = 1e-9;

    /// <summary>A load reaches as far as its deflection exceeds this share of the deflection under it.</summary>
    private const double ReachShare = 0.03;

    private const int MostInvertedPoints = 3000;

    /// <summary>Up to this many points, a second copy of M is small beside the process itself.</summary>
    private const int MostCoarsePoints = 2048;

    private readonly int[] _firstPoint;
    private readonly SquareMatrix _compliance;
    private readonly AlignedBuffer _gaps, _diagonal, _tolerances, _zone;
    private readonly (int From, int To)[] _reach;
    private readonly Lazy<SquareMatrix?> _stiffness;

    public ContactModel(JointShape shape)
    {
        Shape = shape;
        Points = shape.Nodes * shape.Interfaces;
        _compliance = new SquareMatrix(Points);
        Length = _compliance.PaddedSize;
        _gaps = new AlignedBuffer((shape.Samples + 1L) * Length);
        _diagonal = new AlignedBuffer(Length);
        _tolerances = new AlignedBuffer(Length);
        _zone = new AlignedBuffer(Length);
        _reach = new (int, int)[shape.Holes];
        CoarseCompliance = Points <= MostCoarsePoints ? new CoarseMatrix(Length) : null;
        _stiffness = new(InvertCompliance);
        _firstPoint = new int[shape.Nodes];
        var positions = shape.Positions();
        int point = 0;
        foreach (int node in Enumerable.Range(0, shape.Nodes).OrderBy(node => positions[node]))
        {
            _firstPoint[node] = point;
            point += shape.Interfaces;
        }
    }

    public JointShape Shape { get; }

    public int Points { get; }

    /// <summary>The number of points at which the gap counts.</summary>
    public int ZonePoints => Shape.ZoneNodes.Count * Shape.Interfaces;

    /// <summary>The length of a vector over the points, with its padding of zeros.</summary>
    internal int Length { get; }

    /// <summary>One more sample, whose gap is just below zero everywhere. Loads that open it deflect no point the other way.</summary>
    internal int FlatSample => Shape.Samples;

    internal Block Compliance => _compliance.Values;

    internal CoarseMatrix? CoarseCompliance { get; }

    internal double* Diagonal => _diagonal.Start;

    internal Block InitialGaps => new(_gaps.Start, Length);

    /// <summary>The penetration that each point may be left with.</summary>
    internal double* Tolerances => _tolerances.Start;

    /// <summary>1 at the points where the gap counts, and 0 elsewhere.</summary>
    internal double* Zone => _zone.Start;

    /// <summary>M⁻¹, worked out on first use. Null where it would take too much time and memory, or cannot be trusted.</summary>
    internal SquareMatrix? Stiffness => _stiffness.Value;

    public static long BytesFor(JointShape shape)
    {
        long points = (long)shape.Nodes * shape.Interfaces;
        return sizeof(double) * points * (points + shape.Samples);
    }

    /// <summary>
    /// Adds one row of a part's compliance C to M. The part borders the interface above it and the one below it: each
    /// gets C on its diagonal block, and they are coupled by −C.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void AddComplianceRow(int part, int node, ReadOnlySpan<double> row)
    {
        int first = Math.Max(part - 1, 0), last = Math.Min(part, Shape.Interfaces - 1);
        for (int face = first; face <= last; face++)
        {
            for (int other = first; other <= last; other++)
            {
                double* target = Compliance[Point(node, face)] + other;
                double sign = face == other ? 1 : -1;
                for (int column = 0; column < _firstPoint.Length; column++)
                    target[_firstPoint[column]] += sign * row[column];
            }
        }
    }

    public void SetGaps(int sample, int face, ReadOnlySpan<double> gaps)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)sample, (uint)Shape.Samples);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)face, (uint)Shape.Interfaces);
        for (int node = 0; node < Shape.Nodes; node++)
            InitialGaps[sample][Point(node, face)] = gaps[node];
    }

    [MethodImpl(Simd.Hot)]
    public ContactModel Seal()
    {
        CoarseCompliance?.Fill(Compliance);
        _tolerances.AsSpan(Length).Fill(GapTolerance);
        new Span<double>(InitialGaps[FlatSample], Points).Fill(-1000 * GapTolerance);
        foreach (int node in Shape.ZoneNodes)
            new Span<double>(Zone + Point(node, 0), Shape.Interfaces).Fill(1);
        for (int point = 0; point < Points; point++)
            Diagonal[point] = Compliance[point][point];
        for (int hole = 0; hole < Shape.Holes; hole++)
        {
            int from = Points, to = 0;
            for (int face = 0; face < Shape.Interfaces; face++)
            {
                int point = Point(Shape.HoleNodes[hole], face);
                double* row = Compliance[point];
                for (int i = 0; i < Points; i++)
                {
                    // A gap is a difference of free deflections and cannot be known better than their rounding.
                    // The allowance is per point, so a soft corner loosens nothing at a stiff one.
                    Tolerances[i] += 1e-14 * Shape.HoleForces[hole] * Math.Abs(row[i]);
                    if (Math.Abs(row[i]) >= ReachShare * row[point])
                        (from, to) = (Math.Min(from, i), Math.Max(to, i + 1));
                }
            }

            _reach[hole] = (from / MatrixProduct.TileColumns * MatrixProduct.TileColumns, Simd.RoundUp(to, MatrixProduct.TileColumns));
        }

        return this;
    }

    internal int Point(int node, int face) => _firstPoint[node] + face;

    /// <summary>The span of points that a fastener in this hole moves noticeably.</summary>
    internal (int From, int To) Reach(int hole) => _reach[hole];

    private SquareMatrix? InvertCompliance()
    {
        if (Points > MostInvertedPoints)
            return null;
        var inverse = new SquareMatrix(Points);
        for (int point = 0; point < Points; point++)
            _compliance.Row(point).CopyTo(inverse.Row(point));
        if (Cholesky.Factor(inverse, leastPivot: 1e-9) != Cholesky.Success)
            return null;
        Cholesky.InvertFactored(inverse, new SquareMatrix(Points));
        return inverse;
    }
}
