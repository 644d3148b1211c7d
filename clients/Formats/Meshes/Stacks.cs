using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Formats.Meshes;

/// <summary>One part of a stack, where a line runs through it.</summary>
internal readonly record struct Ply(PartMesh Mesh, Layer Layer);

/// <summary>Finds the parts that lie on each other along a line.</summary>
internal sealed class Stacks(IReadOnlyList<PartMesh> meshes, Reach reach)
{
    /// <summary>Parts whose middles are within so many mm, beyond the sag of their facets, lie level.</summary>
    private const double Level = 0.2;

    /// <summary>Patches of two parts that are in reach of each other, and still do not touch.</summary>
    public IReadOnlySet<PatchPair> Apart { get; init; } = new HashSet<PatchPair>();

    public bool FaceEachOther(Ply ply, Ply other) =>
        reach.Spans(ply.Layer, other.Layer) && !Apart.Contains(PatchPair.Of(ply, other));

    /// <summary>+1 if the line points from one ply to another, −1 if back, and 0 if they lie level.</summary>
    public static int Rise(Ply from, Ply to)
    {
        double rise = to.Layer.Middle - from.Layer.Middle;
        static double SolidDepth(Layer layer) => layer.IsShell ? 0 : layer.High - layer.Low;
        double thinner = Math.Min(SolidDepth(from.Layer), SolidDepth(to.Layer));
        double sag = from.Layer.Nearest.Face.Sag + to.Layer.Nearest.Face.Sag;
        return Math.Abs(rise) <= Math.Max(Level + sag, thinner / 2) ? 0 : Math.Sign(rise);
    }

    public IEnumerable<Ply> PliesAt(Vector3D place, Vector3D direction, IEnumerable<PartMesh> among) =>
        from mesh in among
        let layer = mesh.Skin.LayerAt(place, direction, reach.Depth)
        where layer is not null
        select new Ply(mesh, layer.Value);

    /// <summary>A ply and those that it bears on, directly or through others, in the joint's order.</summary>
    /// <returns>Also the other plies on the line.</returns>
    public (Ply[] Stack, List<Ply> Others) Around(Ply first, Vector3D place, Vector3D direction)
    {
        List<Ply> stack = [first], left = [.. PliesAt(place, direction, meshes.Where(mesh => mesh != first.Mesh))];
        bool Joins(Ply ply) => stack.Exists(known => FaceEachOther(ply, known))
            && !stack.Exists(known => Abut(ply, known, direction));
        while (left.Where(Joins).OrderBy(ply => ply.Layer.Nearest.Miss).Take(1).ToArray() is [Ply next])
        {
            stack.Add(next);
            left.Remove(next);
        }

        return ([.. stack.OrderBy(ply => ply.Mesh.Part)], left);
    }

    /// <summary>
    /// Whether two parts only meet edge to edge, as in a butt joint. If they overlap, then of some places in a small
    /// circle, two in a row lie on both.
    /// </summary>
    private bool Abut(Ply ply, Ply other, Vector3D direction)
    {
        const int Places = 12;
        (Crossing at, Vector3D first) = (ply.Layer.Nearest, ply.Layer.Nearest.Face.PlaceOf(0));
        double radius = Math.Max(0.2 * Math.Min(at.Face.Radius, other.Layer.Nearest.Face.Radius), 0.5);
        Vector3D spoke = (at.Face.Centre - first).Across(direction).Unit * radius;
        bool IsOn(Ply part, int step) => part.Mesh.Skin
            .LayerAt(
                at.Place + spoke.Turned(direction, 360.0 * step / Places), direction, reach.Depth)?.Nearest.Miss < 1e-3;
        bool IsOnBoth(int step) => IsOn(ply, step) && IsOn(other, step);
        bool areWellInside = !at.IsAtSide && !other.Layer.Nearest.IsAtSide;
        return !areWellInside && !Enumerable.Range(0, Places).Any(step => IsOnBoth(step) && IsOnBoth(step + 1));
    }
}
