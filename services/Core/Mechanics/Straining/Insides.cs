using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Straining;

/// <summary>Reads the strain of a joint, or of a patch of one.</summary>
public abstract class StrainGauges
{
    /// <param name="state">The forces of a solved sample.</param>
    /// <returns>The measures of strain that the criterion asks for.</returns>
    internal abstract Totals Read(ForceState state, Criterion criterion);

    /// <summary>Counts one strain of a part into the measures.</summary>
    private protected static Totals With(Totals totals, double strain, string part, StrainLimit? limit)
    {
        totals = totals.Raised(Measure.MaxStrain, strain);
        return limit is { Own.Count: > 0 }
            ? totals.Raised(Measure.StrainUse, limit.Of(part) is > 0 and double most ? strain / most : 0)
            : totals;
    }
}

/// <summary>A part of a joint that has an inside.</summary>
/// <param name="Loads">Its constant loads, by the nodes that it covers.</param>
public sealed record StrainedPart(int Index, string Name, PartInside Inside, double[] Loads);

/// <summary>The insides of a whole joint's parts.</summary>
public sealed class Insides : StrainGauges
{
    /// <summary>A search watches so many faces.</summary>
    private const int MostWatched = 48;

    private readonly Dictionary<int, (int Point, int Node, double Side)[]> _touches = [];
    private readonly ConditionalWeakTable<ContactField, Lazy<HoleCells>> _cells = [];
    private readonly Lazy<int[][]> _holeOfFace;

    public Insides(JointShape shape, IEnumerable<StrainedPart> parts)
    {
        (Shape, Parts) = (shape, [.. parts]);
        foreach (StrainedPart part in Parts)
        {
            _touches[part.Index] =
            [
                .. from covered in shape.NodesOf(part.Index).Index()
                   from point in shape.PointsAt(covered.Item)
                   where shape.Points[point].SideOf(part.Index) != 0
                   select (point, covered.Index, (double)shape.Points[point].SideOf(part.Index)),
            ];
        }

        Place[] holes = Array.ConvertAll(shape.Holes, hole => hole.Place);
        _holeOfFace = new(() => Array.ConvertAll(Parts, part => NearestOf(holes, part.Inside.Faces)));
    }

    public StrainedPart[] Parts { get; }

    /// <summary>Whether to read every face takes long beside a contact solve.</summary>
    internal bool AreSlowToRead => !Array.TrueForAll(Parts, part => part.Inside.IsDense);

    internal JointShape Shape { get; }

    /// <summary>By face, the index of the nearest of some places.</summary>
    [MethodImpl(Simd.Hot)]
    internal static int[] NearestOf(Place[] places, GaugedFace[] faces) => Array.ConvertAll(faces, face =>
    {
        (int nearest, double least) = (0, double.PositiveInfinity);
        for (int index = 0; index < places.Length; index++)
        {
            Place step = places[index] - face.Centre;
            if (step.Dot(step) < least)
                (nearest, least) = (index, step.Dot(step));
        }

        return nearest;
    });

    /// <summary>Where a closing force at a contact point loads a part: at which of its nodes, and which way.</summary>
    internal (int Point, int Node, double Side)[] TouchesOf(StrainedPart part) => _touches[part.Index];

    [MethodImpl(Simd.Hot)]
    internal override Totals Read(ForceState state, Criterion criterion)
    {
        Totals totals = default;
        foreach ((int place, StrainedPart part) in Parts.Index())
        {
            double strain = criterion.WatchedFaces.Count > 0 && !part.Inside.IsDense
                ? LargestWatched(part, state, criterion.WatchedFaces.Where(face => face.Part == place))
                : ReadFaces(part, state).Largest();
            totals = With(totals, strain, part.Name, criterion.Limits.Strain);
        }

        return totals;
    }

    /// <summary>The result stands until the state's next reading.</summary>
    internal FaceStrains ReadFaces(StrainedPart part, ForceState state)
    {
        part.Inside.Read(ForcesOn(part, state), state.Strains);
        return state.Strains;
    }

    /// <summary>The faces that matter near a layout: the most strained ones, of which no two share a hole.</summary>
    internal ValueList<PartFace> FacesToWatch(Layout layout, ContactField[] fields, StrainLimit limit) =>
        [.. WorstFaces(layout, fields, Enumerable.Range(0, Shape.Holes.Length), limit).Take(MostWatched)
            .Select(worst => worst.Face)];

    /// <summary>
    /// Each face belongs to its nearest hole. Returns the most strained face of each part at each of some holes, those
    /// that are nearest to their limit first.
    /// </summary>
    internal IEnumerable<(PartFace Face, double Use)> WorstFaces(
        Layout layout, ContactField[] fields, IEnumerable<int> holes, StrainLimit limit)
    {
        HoleCells CellsOf(ContactField field) =>
            _cells.GetValue(field, _ => new(() => ReadCells(ForceState.Of(Shape, layout, field)))).Value;
        HoleCells[] bySample = Array.ConvertAll(fields, CellsOf);
        return
            from part in Parts.Index()
            where limit.Of(part.Item.Name) > 0
            from hole in holes
            let worst = bySample.Select(cells => cells.Worst[part.Index][hole]).MaxBy(face => face.Strain)
            where worst.Strain > 0
            let use = worst.Strain / limit.Of(part.Item.Name)
            orderby use descending
            select (new PartFace(part.Index, worst.Face), use);
    }

    /// <summary>The net force on a part at each of its nodes. It stands until the state's next reading.</summary>
    [MethodImpl(Simd.Hot)]
    internal ReadOnlySpan<double> ForcesOn(StrainedPart part, ForceState state)
    {
        Span<double> forces = state.ByNode(part.Loads.Length);
        for (int node = 0; node < forces.Length; node++)
            forces[node] = state.Softness * part.Loads[node];
        foreach ((int point, int node, double side) in _touches[part.Index])
            forces[node] += side * state.Closing[point];
        return forces;
    }

    [MethodImpl(Simd.Hot)]
    internal static FaceStrain Sum(FaceStrain[] rows, ReadOnlySpan<double> forces)
    {
        (double xx, double yy, double xy) = (0, 0, 0);
        for (int node = 0; node < forces.Length; node++)
        {
            if (forces[node] is not 0 and double force)
                (xx, yy, xy) = (xx + force * rows[node].XX, yy + force * rows[node].YY, xy + force * rows[node].XY);
        }

        return new FaceStrain(xx, yy, xy);
    }

    private double LargestWatched(StrainedPart part, ForceState state, IEnumerable<PartFace> faces)
    {
        ReadOnlySpan<double> forces = ForcesOn(part, state);
        double largest = 0;
        foreach (PartFace watched in faces)
            largest = Math.Max(largest, Sum(part.Inside.RowsOf(watched.Face), forces).Largest);
        return largest;
    }

    private HoleCells ReadCells(ForceState state)
    {
        (int, double)[] WorstOf(StrainedPart part, int place)
        {
            FaceStrains strains = ReadFaces(part, state);
            var worst = new (int Face, double Strain)[Shape.Holes.Length];
            foreach ((int face, int hole) in _holeOfFace.Value[place].Index())
                worst[hole] = strains[face].Largest > worst[hole].Strain ? (face, strains[face].Largest) : worst[hole];
            return worst;
        }

        return new HoleCells([.. Parts.Select(WorstOf)]);
    }

    /// <param name="Worst">By part and then by hole, its most strained face.</param>
    private sealed record HoleCells((int Face, double Strain)[][] Worst);
}
