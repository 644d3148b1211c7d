using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Tiles;
using FixtureMesh.V1;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Fitting.Shims;

/// <summary>Puts a hole on a flat map of the nodes. It may be drilled a little off its node.</summary>
internal static class FlatHoles
{
    private const int NodesAround = 9;

    /// <summary>It fits the step in space as a linear function of the step on the map, by the nodes around.</summary>
    public static MapPoint PlaceOf(Hole hole, Joint joint, MapPoint[] map)
    {
        MapPoint own = map[hole.Node];
        if (hole.Place is null)
            return own;

        Vector3D origin = Vector3D.Of(joint.Nodes[hole.Node].PlaceOrOwn());
        int[] around = [.. Enumerable.Range(0, map.Length).OrderBy(node => (map[node] - own).Length).Take(NodesAround)];
        Matrix<double> onMap = Matrix<double>.Build.DenseOfColumnArrays(
            around.Select(node => new[] { map[node].X - own.X, map[node].Y - own.Y }));
        Matrix<double> inSpace = Matrix<double>.Build.DenseOfColumnArrays(
            around.Select(node => Coordinates(Vector3D.Of(joint.Nodes[node].PlaceOrOwn()) - origin)));
        Vector<double> off = Vector<double>.Build.Dense(Coordinates(Vector3D.Of(hole.Place) - origin));
        Vector<double> step = (inSpace * onMap.PseudoInverse()).PseudoInverse() * off;
        return own + new MapPoint(step[0], step[1]);
    }

    private static double[] Coordinates(Vector3D step) => [step.X, step.Y, step.Z];
}
