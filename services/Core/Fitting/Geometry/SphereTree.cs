namespace FixtureMesh.Fitting.Geometry;

/// <summary>A tree of bounding spheres over things in space: points, or faces with a radius.</summary>
internal sealed class SphereTree
{
    private const int LeafSize = 16;

    private readonly IReadOnlyList<Vector3D> _centres;
    private readonly double[] _radii;
    private readonly int[] _order;
    private readonly Branch _root;

    /// <param name="centres">At least one.</param>
    public SphereTree(IReadOnlyList<Vector3D> centres, double[]? radii = null)
    {
        (_centres, _radii) = (centres, radii ?? new double[centres.Count]);
        _order = [.. Enumerable.Range(0, centres.Count)];
        _root = Build(0, centres.Count);
    }

    /// <summary>So many of the things whose centres are nearest to a place, nearest first.</summary>
    public int[] Nearest(Vector3D place, int count)
    {
        List<(double Distance, int Item)> found = new(count + 1);
        Visit(_root);
        return [.. found.Select(near => near.Item)];

        void Visit(Branch branch)
        {
            if (found.Count == count && (branch.Centre - place).Length - branch.Radius > found[^1].Distance + 1e-9)
                return;
            if (branch is { Lower: { } lower, Upper: { } upper })
            {
                bool isLowerNearer = (lower.Centre - place).Length <= (upper.Centre - place).Length;
                Visit(isLowerNearer ? lower : upper);
                Visit(isLowerNearer ? upper : lower);
                return;
            }

            foreach (int item in _order.AsSpan(branch.From..branch.To))
                Offer(((_centres[item] - place).Length, item));
        }

        void Offer((double Distance, int Item) near)
        {
            if (found.Count == count && near.Distance > found[^1].Distance)
                return;
            found.Insert(~found.BinarySearch(near), near);
            if (found.Count > count)
                found.RemoveAt(count);
        }
    }

    /// <summary>The things whose spheres come within a margin of a piece of a line, in ascending order.</summary>
    /// <param name="reach">How far the piece runs from the origin, either way along the unit direction.</param>
    public List<int> Along(Vector3D origin, Vector3D direction, double reach, double margin)
    {
        List<int> found = [];
        Visit(_root);
        found.Sort();
        return found;

        bool Touches(Vector3D centre, double radius)
        {
            Vector3D offset = centre - origin;
            return (offset - direction * Math.Clamp(offset.Dot(direction), -reach, reach)).Length <= radius + margin;
        }

        void Visit(Branch branch)
        {
            if (!Touches(branch.Centre, branch.Radius))
                return;
            if (branch is { Lower: { } lower, Upper: { } upper })
            {
                Visit(lower);
                Visit(upper);
                return;
            }

            foreach (int item in _order.AsSpan(branch.From..branch.To))
            {
                if (Touches(_centres[item], _radii[item]))
                    found.Add(item);
            }
        }
    }

    /// <summary>Halves the things along the axis on which they spread most.</summary>
    private Branch Build(int from, int to)
    {
        Vector3D[] centres = Array.ConvertAll(_order[from..to], item => _centres[item]);
        Vector3D middle = Vector3D.Mean(centres);
        double radius = _order[from..to].Max(item => (_centres[item] - middle).Length + _radii[item]);
        if (to - from <= LeafSize)
            return new Branch(middle, radius, from, to, null, null);

        int widest = Enumerable.Range(0, 3).MaxBy(axis => centres.Max(centre => Math.Abs(centre[axis] - middle[axis])));
        Array.ConvertAll(centres, centre => centre[widest]).AsSpan().Sort(_order.AsSpan(from..to));
        int split = (from + to) / 2;
        return new Branch(middle, radius, from, to, Build(from, split), Build(split, to));
    }

    private sealed record Branch(Vector3D Centre, double Radius, int From, int To, Branch? Lower, Branch? Upper);
}
