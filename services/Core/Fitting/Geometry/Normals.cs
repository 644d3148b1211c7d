using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Fitting.Geometry;

/// <summary>Works out a surface's normals from its points, and turns them all to one side.</summary>
internal static class Normals
{
    /// <summary>
    /// Null if the points do not show them. They point outward from a curve, for want of a stack to see.
    /// </summary>
    public static Vector3D[]? Of(Neighbours points)
    {
        Vector3D[] normals = [.. points.Places.Select((_, point) => At(points, point)).OfType<Vector3D>()];
        if (normals.Length < points.Places.Count || Orient(points, normals, new bool[normals.Length]) is not null)
            return null;
        Vector3D middle = Vector3D.Mean(points.Places);
        double outward = normals.Zip(points.Places, (normal, place) => normal.Dot(place - middle)).Sum();
        return Array.ConvertAll(normals, normal => normal * (outward < 0 ? -1 : 1));
    }

    /// <summary>
    /// The normal of a quadric through a point and its neighbours, either way up, or null if they span no surface. A
    /// plane alone would lean at the edge of a curved zone.
    /// </summary>
    public static Vector3D? At(Neighbours points, int point)
    {
        if (!points.SpanSurface(point))
            return null;
        Vector3D[] steps = Array.ConvertAll(points.Around(point), near => points.Places[near] - points.Places[point]);
        double scale = steps[^1].Length;
        steps = Array.ConvertAll(steps, step => step * (1 / scale));
        Vector3D normal = PlaneNormal([default, .. steps]);
        (Vector3D first, Vector3D second) = normal.Tangents();
        double[] Terms(double u, double v) => [u, v, u * u, Math.Sqrt(2) * u * v, v * v];
        var terms =
            Matrix<double>.Build.DenseOfRowArrays(steps.Select(step => Terms(step.Dot(first), step.Dot(second))));
        var heights = Vector<double>.Build.DenseOfEnumerable(steps.Select(step => step.Dot(normal)));

        // Two rows of points fix no curvature across them, so a little is charged for curvature.
        var charge = Matrix<double>.Build.DenseOfDiagonalArray([0, 0, 1e-3, 1e-3, 1e-3]);
        Vector<double> fit = (terms.TransposeThisAndMultiply(terms) + charge).Solve(heights * terms);
        return (normal - first * fit[0] - second * fit[1]).Unit;
    }

    /// <summary>
    /// Turns normals to agree with their neighbours, going from those that are settled along the smoothest links.
    /// Returns a point whose side cannot be told that way, or null.
    /// </summary>
    public static int? Orient(Neighbours points, Vector3D[] normals, bool[] isSettled)
    {
        PriorityQueue<(int From, int To), double> smoothestFirst = new();
        void GoOnFrom(int point)
        {
            isSettled[point] = true;
            foreach (int next in points.LinksOf(point).Where(next => !isSettled[next]))
                smoothestFirst.Enqueue((point, next), -Continuity(points, normals, point, next));
        }

        Array.ForEach(
            [.. Enumerable.Range(0, normals.Length).Where(point => isSettled[point]).DefaultIfEmpty()], GoOnFrom);
        while (smoothestFirst.TryDequeue(out (int From, int To) link, out double priority))
        {
            if (isSettled[link.To])
                continue;
            if (-priority < 0.3)
                return link.To;
            normals[link.To] = normals[link.To].Toward(normals[link.From]);
            GoOnFrom(link.To);
        }

        return null;
    }

    /// <summary>
    /// Two points side by side whose normals are opposed, or null. The first has the most such rivals.
    /// </summary>
    public static (int Point, int Other)? FindOpposed(Neighbours points, Vector3D[] normals)
    {
        int[] RivalsOf(int point) => Array.FindAll(points.Around(point), other =>
            normals[point].Dot(normals[other]) < 0 && Continuity(points, normals, point, other) > 0.8);
        int worst = Enumerable.Range(0, normals.Length).MaxBy(point => RivalsOf(point).Length);
        return RivalsOf(worst) is [int rival, ..] ? (worst, rival) : null;
    }

    /// <summary>1 for points side by side on a plane, and 0 across a sharp fold or between two layers.</summary>
    private static double Continuity(Neighbours points, Vector3D[] normals, int point, int other)
    {
        Vector3D step = points.Places[other] - points.Places[point];
        double sideways = step.Length > 0 ? step.Across(normals[point]).Length / step.Length : 1;
        return sideways * Math.Abs(normals[point].Dot(normals[other]));
    }

    private static Vector3D PlaneNormal(Vector3D[] points)
    {
        Vector3D middle = Vector3D.Mean(points);
        var offsets = Matrix<double>.Build.Dense(points.Length, 3, (row, axis) => points[row][axis] - middle[axis]);
        Vector<double> least = offsets.TransposeThisAndMultiply(offsets)
            .Evd(Symmetricity.Symmetric)
            .EigenVectors.Column(0);
        return new Vector3D(least[0], least[1], least[2]);
    }
}
