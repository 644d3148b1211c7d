namespace FixtureMesh.Fitting.Geometry;

/// <summary>Which points of a surface lie around each other. It stands in for the mesh that a zone lacks.</summary>
internal sealed class Neighbours
{
    /// <summary>Where the spacing is much finer one way, it takes more neighbours to find one across it.</summary>
    private static readonly int[] Counts = [12, 24, 48, 96];

    private readonly int[][] _around;
    private readonly double _size;
    private readonly Lazy<List<int>[]> _links;

    public Neighbours(IReadOnlyList<Vector3D> places)
    {
        (Places, Tree) = (places, new SphereTree(places));
        Vector3D middle = Vector3D.Mean(places);
        _size = 2 * Math.Sqrt(places.Average(place => (place - middle).Dot(place - middle)));
        _around = [.. Enumerable.Range(0, places.Count).AsParallel().AsOrdered().Select(FindAround)];
        _links = new(Link);
    }

    public IReadOnlyList<Vector3D> Places { get; }

    public SphereTree Tree { get; }

    /// <summary>The points nearest to one, nearest first.</summary>
    public int[] Around(int point) => _around[point];

    /// <summary>The points that one is linked to. Links are mutual, and join all the points into one piece.</summary>
    public IReadOnlyList<int> LinksOf(int point) => _links.Value[point];

    /// <summary>Whether a point's neighbours span a surface. Those on one row do not, even if it is a ring.</summary>
    public bool SpanSurface(int point) => SpanSurface(point, _around[point]);

    private bool SpanSurface(int point, int[] around)
    {
        // A ring's chord leaves the chord to the next point by 57° only once it is 0.7 diameters long.
        const double Cosine = 0.55, LongestChord = 0.65;
        Vector3D[] steps = [.. around.Select(other => Places[other] - Places[point]).Where(step => step.Length > 0)];
        return steps.Any(step => step.Length < LongestChord * _size && Math.Abs(step.Unit.Dot(steps[0].Unit)) < Cosine);
    }

    private int[] FindAround(int point)
    {
        // A grid has many points at one distance. Their order picks among them, and not their coordinates' rounding.
        const int MostTies = 8;
        int[] Nearest(int count) =>
        [
            .. Tree.Nearest(Places[point], count + MostTies)
                .Where(other => other != point)
                .OrderBy(other => (Math.Round((Places[other] - Places[point]).Length, 2), other))
                .Take(count),
        ];
        return Counts.Select(Nearest).FirstOrDefault(around => SpanSurface(point, around)) ?? Nearest(2);
    }

    private List<int>[] Link()
    {
        List<int>[] links = Array.ConvertAll(_around, around => new List<int>(around));
        foreach ((int point, int[] around) in _around.Index())
        {
            foreach (int other in around.Where(other => !_around[other].Contains(point)))
                links[other].Add(point);
        }

        JoinPieces(links);
        return links;
    }

    /// <summary>Links each separate piece to the others where it is nearest to them, as Prim's method would.</summary>
    private void JoinPieces(List<int>[] links)
    {
        HashSet<int> left = [.. Enumerable.Range(1, links.Length - 1)];
        (double Distance, int Point)[] nearest = [.. links.Select(_ => (double.PositiveInfinity, 0))];
        for (List<int> piece = [0]; ;)
        {
            for (int next = 0; next < piece.Count; next++)
                piece.AddRange(links[piece[next]].Where(left.Remove));
            if (left.Count == 0)
                return;

            var tree = new SphereTree(piece.ConvertAll(point => Places[point]));
            foreach (int point in left)
            {
                int near = piece[tree.Nearest(Places[point], 1)[0]];
                if ((Places[near] - Places[point]).Length is var distance && distance < nearest[point].Distance)
                    nearest[point] = (distance, near);
            }

            int first = left.MinBy(point => nearest[point].Distance);
            links[first].Add(nearest[first].Point);
            links[nearest[first].Point].Add(first);
            left.Remove(first);
            piece = [first];
        }
    }
}
