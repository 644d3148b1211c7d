using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using FixtureMesh.Mechanics.Algebra;

namespace FixtureMesh.Mechanics.Condensation;

/// <summary>Gives C X = BᵀK⁻¹B X from a part's sparse factor, without forming C. Threads may share it.</summary>
public sealed class ZoneResponse
{
    private readonly SparseFactor _factor;
    private readonly ReadOnlyMemory<double> _normals;
    private readonly ConcurrentBag<AlignedBuffer> _spare = [];

    /// <param name="reserve">Is told the bytes of each piece of the factor before that is allocated.</param>
    /// <exception cref="Joints.InvalidJointException">The part is free to move, or too large.</exception>
    public ZoneResponse(SparsePart part, int threads, Action<long> reserve) =>
        (_factor, _normals) = (new SparseFactor(part, threads, reserve), part.Normals);

    /// <param name="loads">A row for each node of the zone.</param>
    [MethodImpl(Simd.Hot)]
    public Panel To(Panel loads)
    {
        AlignedBuffer buffer = _spare.TryTake(out AlignedBuffer? spare) ? spare : new AlignedBuffer();
        Block moved = Solve(loads, buffer);
        var response = new Panel(loads.Rows, loads.Columns);
        ReadOnlySpan<double> normals = _normals.Span;
        for (int term = 0; term < normals.Length; term += 3)
            Simd.AddScaled(response[(int)normals[term + 1]], normals[term + 2], moved[(int)normals[term]], loads.Width);
        _spare.Add(buffer);
        return response;
    }

    /// <summary>K⁻¹B x, by freedom.</summary>
    public double[] DisplacementsUnder(double[] loads)
    {
        Block moved = Solve(Panel.OfColumns([loads]), new AlignedBuffer());
        double[] displacements = new double[_factor.Freedoms];
        for (int freedom = 0; freedom < displacements.Length; freedom++)
            displacements[freedom] = moved[freedom, 0];
        return displacements;
    }

    [MethodImpl(Simd.Hot)]
    private Block Solve(Panel loads, AlignedBuffer buffer)
    {
        buffer.Reserve((long)_factor.Freedoms * loads.Width);
        var values = new Block(buffer.Span[..(_factor.Freedoms * loads.Width)], loads.Width);
        values[0].Clear();
        ReadOnlySpan<double> normals = _normals.Span;
        for (int term = 0; term < normals.Length; term += 3)
            Simd.AddScaled(values[(int)normals[term]], normals[term + 2], loads[(int)normals[term + 1]], loads.Width);
        _factor.Solve(values);
        return values;
    }
}
