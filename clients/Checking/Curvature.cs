using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Meshes;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Checking;

internal static class Curvature
{
    /// <summary>Normals that part by less than this, in radians, show only the rounding of the coordinates.</summary>
    private const double LeastTurn = 0.005;

    /// <summary>In mm. A zone with a greater radius is called flat.</summary>
    private const double FlatRadius = 100_000;

    /// <summary>The least radius of the zone's parts, or null if it is flat.</summary>
    public static double? RadiusOf(JointDraft draft)
    {
        // A facet's normal is true at its centre. The few facets of a section's bends say nothing of the zone.
        Facet FacetOf(int node, Face face) => new(face.Centre, face.Normal.Toward(draft.Zone.Normals![node]));
        Facet[][] meshes =
        [
            .. from tie in draft.Ties
               group (tie.Key.Node, tie.Value.Face) by tie.Key.Part into part
               let largest = part.GroupBy(tie => tie.Face.Patch).MaxBy(patch => patch.Count())!
               select largest.Select(tie => FacetOf(tie.Node, tie.Face)).ToArray(),
        ];
        return meshes.DefaultIfEmpty(OfNodes(draft.Zone))
            .Select(Bend)
            .Min(bend => bend is { Turn: > LeastTurn, Radius: < FlatRadius } ? bend.Radius : (double?)null);
    }

    private static Facet[] OfNodes(Zone zone)
    {
        Vector3D[]? normals = zone.Normals ?? (zone.FlatNormal is null ? null : Normals.Of(zone.Neighbours));
        return zone.IsInSpace ? [.. zone.Places.Zip(normals ?? [], (place, normal) => new Facet(place, normal))] : [];
    }

    /// <summary>How far the normals turn, and over what radius.</summary>
    private static (double Turn, double Radius) Bend(Facet[] facets)
    {
        if (facets.Length == 0)
            return default;
        Facet MostUnlike(Facet facet) => facets.MaxBy(other => (other.Normal - facet.Normal).Length);
        Facet first = MostUnlike(facets[0]), second = MostUnlike(first);
        Vector3D turn = first.Normal - second.Normal;
        double radius = Math.Abs((first.Place - second.Place).Dot(turn)) / turn.Dot(turn);
        return (turn.Length, turn.Length < 0.5 ? FittedRadius(facets) ?? radius : radius);
    }

    /// <summary>
    /// On a shallow zone, a joggle turns the normals as far as the curve does. A least-squares fit of the normal as a
    /// linear function of the place passes over it. Null for a single row of facets.
    /// </summary>
    private static double? FittedRadius(Facet[] facets)
    {
        (Vector3D first, Vector3D second) = Vector3D.Mean([.. facets.Select(facet => facet.Normal)]).Unit.Tangents();
        Matrix<double> InPlane(Vector3D[] vectors)
        {
            Vector3D mean = Vector3D.Mean(vectors);
            return Matrix<double>.Build.DenseOfRowArrays(
                vectors.Select(vector => new[] { (vector - mean).Dot(first), (vector - mean).Dot(second) }));
        }

        Matrix<double> places = InPlane([.. facets.Select(facet => facet.Place)]);
        Matrix<double> spread = places.TransposeThisAndMultiply(places);
        if (!(spread.ConditionNumber() < 1e7))
            return null;
        Matrix<double> normals = InPlane([.. facets.Select(facet => facet.Normal)]);
        return 1 / spread.Solve(places.TransposeThisAndMultiply(normals)).L2Norm();
    }

    private readonly record struct Facet(Vector3D Place, Vector3D Normal);
}
