using FixtureMesh.Formats.Geometry;

namespace FixtureMesh.Formats.Meshes;

/// <summary>One part of a stack, where a line runs through it.</summary>
internal readonly record struct Ply(PartMesh Mesh, Layer Layer);

/// <summary>Finds the parts that lie on each other along a line.</summary>
internal sealed class Stacks(IReadOnlyList<PartMesh> meshes, Reach reach)
{
    /// <summary>Parts whose middles are within so many mm lie level, and say nothing of which is on top.</summary>
    private const double Level = 0.2;

    /// <summary>+1 if the line points from one ply to another, −1 if it points back, and 0 if they lie level.</summary>
    public static int Rise(Ply from, Ply to)
    {
        double rise = to.Layer.Middle - from.Layer.Middle;
        double thinner = Math.Min(from.Layer.High - from.Layer.Low, to.Layer.High - to.Layer.Low);
        return Math.Abs(rise) <= Math.Max(Level, thinner / 2) ? 0 : Math.Sign(rise);
    }

    public IEnumerable<Ply> PliesAt(Vector3D place, Vector3D direction, IEnumerable<PartMesh> among) =>
        from mesh in among
        let layer = mesh.Skin.LayerAt(place, direction, reach.Depth)
        where layer is not null
        select new Ply(mesh, layer.Value);

    /// <summary>A ply and those that it bears on, directly or through others, in the joint's order.</summary>
    public Ply[] Around(Ply first, Vector3D place, Vector3D direction)
    {
        List<Ply> stack = [first], left = [.. PliesAt(place, direction, meshes.Where(mesh => mesh != first.Mesh))];
        bool Joins(Ply ply) => stack.Exists(known => reach.Spans(ply.Layer, known.Layer))
            && !stack.Exists(known => Abut(ply, known, direction));
        while (left.Where(Joins).OrderBy(ply => ply.Layer.Nearest.Miss).Take(1).ToArray() is [Ply next])
        {
            stack.Add(next);
            left.Remove(next);
        }

        return [.. stack.OrderBy(ply => ply.Mesh.Part)];
    }

    /// <summary>
    /// Whether two parts meet edge to edge, as in a butt joint: level, and neither reaches over the other.
    /// </summary>
    private bool Abut(Ply ply, Ply other, Vector3D direction)
    {
        bool ReachesOver(Ply from, Ply to)
        {
            Crossing at = from.Layer.Nearest;
            Vector3D inside = at.Place + (at.Face.Centre - at.Place) * 0.5;
            return to.Mesh.Skin.LayerAt(inside, direction, reach.Depth)?.Nearest.Miss < 1e-3;
        }

        return Rise(ply, other) == 0 && !ReachesOver(ply, other) && !ReachesOver(other, ply);
    }
}
