namespace FixtureMesh.Fitting.Geometry;

/// <summary>A k-d tree that finds the points nearest to a place, on any side of it or on each.</summary>
internal sealed class PointTree
{
    private const int LeafSize = 48, Deepest = 60;

    private readonly (double X, double Y)[] _points;
    private readonly int[] _order;
    private readonly Branch _root;

    public PointTree((double X, double Y)[] points)
    {
        (_points, _order) = (points, [.. Enumerable.Range(0, points.Length)]);
        _root = Build(0, points.Length, 0);
    }

    public Box Box => _root.Box;

    /// <summary>
    /// The distance to the nearest point, or to the nth nearest, or to the farthest if there are fewer.
    /// </summary>
    public double DistanceFrom((double X, double Y) place, int rank = 1) =>
        Nearest(place, rank, null).Max(point => Box.Distance(_points[point], place));

    /// <summary>The first of the nearest points, other than one. With none, the distance is infinite.</summary>
    public (int Point, double Distance) FirstNearest((double X, double Y) place, int except = -1)
    {
        (double Square, int Point) nearest = (double.PositiveInfinity, 0);
        Visit(_root);
        return (nearest.Point, Math.Sqrt(nearest.Square));

        void Visit(Branch branch)
        {
            if (Box.Square(place, branch.Box.Clamp(place)) > nearest.Square)
                return;
            if (branch is { Lower: { } lower, Upper: { } upper })
            {
                bool isLowerNearer = lower.Box.DistanceTo(place) <= upper.Box.DistanceTo(place);
                Visit(isLowerNearer ? lower : upper);
                Visit(isLowerNearer ? upper : lower);
                return;
            }

            foreach (int point in _order.AsSpan(branch.From..branch.To))
            {
                double square = Box.Square(_points[point], place);
                if (point != except && (square < nearest.Square || (square == nearest.Square && point < nearest.Point)))
                    nearest = (square, point);
            }
        }
    }

    /// <summary>The spacing of places of which some may coincide. It is 1 if they all do.</summary>
    public static double SpacingOf(IEnumerable<(double X, double Y)> places) =>
        places.Distinct().ToArray() is [_, _, ..] distinct ? new PointTree(distinct).Spacing() : 1;

    /// <summary>The median distance between a point and its neighbour, over an even selection of the points.</summary>
    public double Spacing()
    {
        int stride = 1 + _points.Length / 500;
        double[] distances =
            [.. _points.Where((_, index) => index % stride == 0).Select(point => DistanceFrom(point, 2)).Order()];
        return distances[distances.Length / 2];
    }

    /// <summary>Up to so many of the nearest points in each quadrant, in ascending order of their indexes.</summary>
    /// <param name="beyond">Points nearer than this are passed over.</param>
    public int[] Around((double X, double Y) place, int perQuadrant, double beyond = 0) =>
        [.. Enumerable.Range(0, 4).SelectMany(quadrant => Nearest(place, perQuadrant, quadrant, beyond)).Order()];

    private static int QuadrantOf((double X, double Y) point, (double X, double Y) from) =>
        (point.X < from.X ? 1 : 0) + (point.Y < from.Y ? 2 : 0);

    private static bool Reaches(Box box, (double X, double Y) from, int quadrant) =>
        (quadrant % 2 == 1 ? box.Left < from.X : box.Right >= from.X)
            && (quadrant >= 2 ? box.Low < from.Y : box.High >= from.Y);

    private IEnumerable<int> Nearest((double X, double Y) place, int count, int? quadrant, double beyond = 0)
    {
        PriorityQueue<int, double> farthestFirst = new(count + 1);
        Visit(_root);
        return farthestFirst.UnorderedItems.Select(item => item.Element);

        void Visit(Branch branch)
        {
            bool isTooFar = farthestFirst.Count == count && farthestFirst.TryPeek(out _, out double least)
                && Box.Square(place, branch.Box.Clamp(place)) >= -least;
            if (isTooFar || (quadrant is int side && !Reaches(branch.Box, place, side)))
                return;
            if (branch is { Lower: { } lower, Upper: { } upper })
            {
                bool isLowerNearer = lower.Box.DistanceTo(place) <= upper.Box.DistanceTo(place);
                Visit(isLowerNearer ? lower : upper);
                Visit(isLowerNearer ? upper : lower);
                return;
            }

            foreach (int point in _order.AsSpan(branch.From..branch.To))
            {
                if (quadrant is not null && QuadrantOf(_points[point], place) != quadrant)
                    continue;
                if (beyond > 0 && Box.Square(_points[point], place) < beyond * beyond)
                    continue;
                if (farthestFirst.Count < count)
                    farthestFirst.Enqueue(point, -Box.Square(_points[point], place));
                else
                    farthestFirst.EnqueueDequeue(point, -Box.Square(_points[point], place));
            }
        }
    }

    /// <summary>
    /// Halves the box along its longer side. A small set stays whole, and keeps its order among equals.
    /// </summary>
    private Branch Build(int from, int to, int depth)
    {
        const int LargestWhole = 500;
        var box = Box.Around(new ArraySegment<int>(_order, from, to - from).Select(point => _points[point]));
        bool isWide = box.Right - box.Left >= box.High - box.Low;
        double middle = isWide ? (box.Left + box.Right) / 2 : (box.Low + box.High) / 2;
        int split = from;
        for (int at = from; at < to && to - from > (depth == 0 ? LargestWhole : LeafSize); at++)
        {
            if ((isWide ? _points[_order[at]].X : _points[_order[at]].Y) < middle)
                (_order[at], _order[split], split) = (_order[split], _order[at], split + 1);
        }

        return split == from || split == to || depth == Deepest
            ? new Branch(box, from, to, null, null)
            : new Branch(box, from, to, Build(from, split, depth + 1), Build(split, to, depth + 1));
    }

    private sealed record Branch(Box Box, int From, int To, Branch? Lower, Branch? Upper);
}
