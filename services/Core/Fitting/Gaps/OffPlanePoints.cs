using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>
/// Finds the holes or measured points that belong to another surface, such as the fuselage's other side. Projected onto
/// the joint, they would pass for its own.
/// </summary>
internal static class OffPlanePoints
{
    /// <summary>A point may be given on any face of the stack, so up to so many mm off the nodes' plane.</summary>
    public const double ThickestStack = 60;

    /// <summary>The indexes of the points that surely are of another surface. If all are, that is an error.</summary>
    /// <param name="points">With all three coordinates.</param>
    public static int[] Find(IReadOnlyList<Vector3D> points, Zone zone, FitLog log)
    {
        JointPlane plane = zone.PlaneOrXy;
        if (points.All(point => point[plane.Dropped] == 0))
            return [];

        // Nodes with no third coordinate may be the shadow of a curved skin, which the points follow.
        bool isShadow = zone.Places.TrueForAll(node => node[plane.Dropped] == 0) && plane.Normal is null;
        if ((isShadow ? Vector3D.Axis(plane.Dropped) : plane.FittedNormal) is not Vector3D normal)
            return [];
        Vector3D origin = isShadow ? points[0] : zone.Places[0];
        double Offset(Vector3D point) => Math.Abs((point - origin).Dot(normal));
        int[] far = [.. Enumerable.Range(0, points.Count).Where(point => Offset(points[point]) > ThickestStack)];
        if (far.Length == 0 || (far.Length < points.Count && !isShadow))
            return far;

        string cause = $"its points lie up to {points.Max(Offset):G4} mm off the "
            + $"{(isShadow ? "level of the first" : "plane of the nodes")}; see that they are all of this joint";

        // An instrument's z is often its own, with no common origin.
        if (!isShadow && plane is not { Dropped: 2, Normal: null })
            throw log.Error(cause);
        log.Warn(cause);
        return [];
    }
}
