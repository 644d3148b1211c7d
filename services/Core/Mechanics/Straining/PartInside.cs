using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;

namespace FixtureMesh.Mechanics.Straining;

/// <summary>
/// Gives one part's strains from the forces at its nodes. A small part keeps the dense matrix from forces to strains.
/// For a large one that would be too big, so each reading of all its faces is a sparse solve, and only the rows of the
/// faces that are being watched are kept.
/// </summary>
public sealed class PartInside
{
    /// <summary>The usual size, in bytes, up to which the dense matrix is kept.</summary>
    public const long MostDenseBytes = 48L << 20;

    private const long WatchedBytes = 96L << 20;

    private readonly PartBody _body;
    private readonly Recent<int, FaceStrain[]> _watched;

    /// <summary>By node: the strains under a unit force there, laid out as in <see cref="FaceStrains"/>.</summary>
    private readonly double[][]? _dense;

    /// <param name="nodes">The number of the zone's nodes that the part covers.</param>
    /// <param name="reserve">Is told the bytes that are about to be allocated. It may throw.</param>
    /// <exception cref="Joints.InvalidJointException">The part is free to move, or too large.</exception>
    public PartInside(
        GaugedPart part, int nodes, int threads, Action<long> reserve, long mostDenseBytes = MostDenseBytes)
    {
        (Faces, _body) = (part.Faces, new PartBody(part, nodes, threads, reserve));
        long bytesOfFace = 3L * sizeof(double) * nodes, denseBytes = bytesOfFace * Faces.Length;
        reserve(Math.Min(denseBytes, denseBytes <= mostDenseBytes ? long.MaxValue : WatchedBytes));
        _watched = new(most: (int)(WatchedBytes / bytesOfFace));
        if (denseBytes <= mostDenseBytes)
            _dense = [.. Enumerable.Range(0, nodes).Chunk(SparseFactor.Lanes).SelectMany(some => Columns(some, nodes))];
    }

    public GaugedFace[] Faces { get; }

    internal bool IsDense => _dense is not null;

    /// <summary>Reads every face.</summary>
    /// <param name="forces">By node.</param>
    [MethodImpl(Simd.Hot)]
    internal void Read(ReadOnlySpan<double> forces, FaceStrains strains)
    {
        Span<double> values = strains.Begin(Faces.Length);
        if (_dense is null)
        {
            var loads = new Vector512<double>[forces.Length];
            for (int node = 0; node < loads.Length; node++)
                loads[node] = Vector512.CreateScalar(forces[node]);
            FaceStrains.Arrange(_body.Strains(loads), lane: 0, values);
            return;
        }

        for (int node = 0; node < forces.Length; node++)
        {
            if (forces[node] != 0)
                Simd.AddScaled(values, forces[node], _dense[node], values.Length);
        }
    }

    /// <summary>By node: one face's strain under a unit force there.</summary>
    internal FaceStrain[] RowsOf(int face) => _dense is not null
        ? Array.ConvertAll(_dense, column => FaceStrains.At(column, face))
        : _watched.Get(face, () => SolveRows(face));

    private FaceStrain[] SolveRows(int face) => Array.ConvertAll(
        _body.Rows([3 * face, 3 * face + 1, 3 * face + 2]), lanes => new FaceStrain(lanes[0], lanes[1], lanes[2]));

    private IEnumerable<double[]> Columns(int[] loaded, int nodes)
    {
        var forces = new Vector512<double>[nodes];
        foreach ((int lane, int node) in loaded.Index())
            forces[node] = Vector512<double>.Zero.WithElement(lane, 1);
        Vector512<double>[] strains = _body.Strains(forces);
        for (int lane = 0; lane < loaded.Length; lane++)
        {
            double[] column = new double[FaceStrains.LengthFor(Faces.Length)];
            FaceStrains.Arrange(strains, lane, column);
            yield return column;
        }
    }
}
