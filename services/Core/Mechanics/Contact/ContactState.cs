using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// A starting point for the solver: a set A of touching points, H = (M_AA)⁻¹, the forces λ that close the gap on A,
/// and the gap that they leave elsewhere. It is built from the sample, the loads and A alone, so it carries no
/// rounding from the way A was found.
/// </summary>
internal sealed unsafe class ContactState(ContactModel model)
{
    private const double LeastPivot = 1e-15;

    /// <summary>How many tolerances a point must be from changing sides for A to be the only answer.</summary>
    private const double UniquenessMargin = 8;

    private readonly AlignedBuffer _forces = new(), _correction = new(), _gaps = new(model.Length);
    private readonly SquareMatrix _inverse = new(0);
    private int[] _touching = [];

    public int Sample { get; private set; } = -1;

    public PointLoads Loads { get; } = new(model);

    /// <summary>Changes whenever the state is rebuilt.</summary>
    public long Version { get; private set; }

    public int Count { get; private set; }

    public ReadOnlySpan<int> Touching => _touching.AsSpan(0, Count);

    public Block Inverse => _inverse.Values;

    public double* Forces => _forces.Start;

    public double* Gaps => _gaps.Start;

    public long Bytes => sizeof(double) * ((long)_inverse.PaddedSize * _inverse.PaddedSize + model.Length);

    /// <summary>Rebuilds the state under the present <see cref="Loads"/>. Returns false if M_AA is singular to working precision.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Rebuild(int sample, ReadOnlySpan<int> touching, SquareMatrix scratch)
    {
        (Sample, Count) = (sample, touching.Length);
        Version++;
        if (_touching.Length < Count)
            _touching = new int[2 * Count];
        touching.CopyTo(_touching);
        _touching.AsSpan(0, Count).Sort();
        if (!Invert(scratch))
        {
            Sample = -1;
            return false;
        }

        // The explicit inverse loses cond(M_AA) digits; refining against M itself wins them back.
        int padded = Simd.RoundUp(Count);
        _forces.Reserve(padded);
        _correction.Reserve(2 * padded);
        Simd.Clear(Forces, padded);
        Simd.Copy(Gaps, model.InitialGaps[sample], model.Length);
        for (int i = 0; i < Loads.Count; i++)
            Simd.AddScaled(Gaps, -Loads.Forces[i], model.Compliance[Loads.Points[i]], model.Length);
        for (int round = 0; round < 4 && (round == 0 || !IsClosed()); round++)
            CloseTouchingPoints(padded);
        return true;
    }

    /// <summary>Whether every touching point presses and every other is open, each by a clear margin.</summary>
    [MethodImpl(Simd.Hot)]
    public bool IsClearCut()
    {
        int next = 0;
        for (int point = 0; point < model.Points; point++)
        {
            // Releasing a touching point alone would let it sink by λ / H_aa.
            bool touches = next < Count && _touching[next] == point;
            double margin = touches ? Forces[next] / Inverse[next][next++] : Gaps[point];
            if (!(margin > UniquenessMargin * model.Tolerances[point]))
                return false;
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private bool Invert(SquareMatrix scratch)
    {
        _inverse.Reset(Count);
        for (int a = 0; a < Count; a++)
        {
            double* source = model.Compliance[_touching[a]], target = Inverse[a];
            for (int b = a; b < Count; b++)
                target[b] = source[_touching[b]];
        }

        if (Cholesky.Factor(_inverse, LeastPivot) != Cholesky.Success)
            return false;
        Cholesky.InvertFactored(_inverse, scratch);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void CloseTouchingPoints(int padded)
    {
        double* step = _correction.Start, residual = step + padded;
        for (int a = 0; a < Count; a++)
            residual[a] = -Gaps[_touching[a]];
        Simd.Clear(step, padded);
        Simd.AddRows(step, Inverse, residual, Count, padded);
        Simd.AddScaled(Forces, 1, step, padded);
        Simd.AddChosenRows(Gaps, model.Compliance, Touching, new ReadOnlySpan<double>(step, Count), 0, model.Length);
    }

    private bool IsClosed()
    {
        foreach (int point in Touching)
        {
            if (!(Math.Abs(Gaps[point]) < 0.25 * model.Tolerances[point]))
                return false;
        }

        return true;
    }
}
