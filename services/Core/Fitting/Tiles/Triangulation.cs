namespace FixtureMesh.Fitting.Tiles;

/// <summary>A side of an anticlockwise triangle of nodes, and the node opposite it.</summary>
internal readonly record struct Side(int From, int To, int Apex)
{
    public Side Next => new(To, Apex, From);

    public Side[] Triangle => [this, Next, Next.Next];
}

/// <summary>The Delaunay triangles of some nodes, from which triangles can be taken away.</summary>
internal sealed class Triangulation
{
    private readonly Dictionary<(int From, int To), int> _apexes = [];

    /// <param name="nodes">Indexes of the points.</param>
    public Triangulation(MapPoint[] points, int[] nodes)
    {
        foreach (Side side in Delaunay.Triangles(points, nodes).SelectMany(triangle => triangle.Triangle))
            _apexes[(side.From, side.To)] = side.Apex;
    }

    public IEnumerable<Side> Sides => _apexes.Select(side => new Side(side.Key.From, side.Key.To, side.Value));

    /// <summary>One side of each triangle.</summary>
    public IEnumerable<Side> Triangles => Sides.Where(side => side.From < side.To && side.From < side.Apex);

    public IEnumerable<Side> Rim => Sides.Where(IsOnRim);

    public bool IsOnRim(Side side) => Has(side) && !_apexes.ContainsKey((side.To, side.From));

    /// <summary>The node from which the rim comes to a side on it.</summary>
    public int Before(Side side)
    {
        int node = side.To;
        while (_apexes.TryGetValue((side.From, node), out int apex))
            node = apex;
        return node;
    }

    /// <summary>The node to which the rim goes on from a side on it.</summary>
    public int After(Side side)
    {
        int node = side.From;
        while (_apexes.TryGetValue((node, side.To), out int apex))
            node = apex;
        return node;
    }

    public void Remove(Func<Side, bool> isUnwanted)
    {
        foreach (Side triangle in Triangles.Where(isUnwanted).ToArray())
            Remove(triangle);
    }

    /// <summary>Takes triangles away from the rim inward, until no side on the rim is unwanted.</summary>
    public void Peel(Func<Side, bool> isUnwanted)
    {
        Stack<Side> exposed = new(Rim);
        while (exposed.TryPop(out Side side))
        {
            if (!Has(side) || !isUnwanted(side))
                continue;
            Remove(side);
            foreach ((int from, int to, _) in side.Triangle)
            {
                if (_apexes.TryGetValue((to, from), out int apex))
                    exposed.Push(new Side(to, from, apex));
            }
        }
    }

    private bool Has(Side side) => _apexes.ContainsKey((side.From, side.To));

    private void Remove(Side triangle)
    {
        foreach (Side side in triangle.Triangle)
            _apexes.Remove((side.From, side.To));
    }
}
