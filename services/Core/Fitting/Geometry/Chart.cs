using FixtureMesh.Arithmetic;

namespace FixtureMesh.Fitting.Geometry;

/// <summary>A place near a surface, as the step from the nearest of its nodes.</summary>
internal readonly record struct Foot(int Node, Vector3D Step);

/// <summary>
/// A surface laid flat, as seen from where its normals point. From a seed outward, each node is placed by its steps
/// from the neighbours before it, in axes that are carried along without turning (the discrete exponential map of
/// Schmidt, Grimm and Wyvill, 2006). A cylinder or a cone keeps its lengths. A ring is cut opposite the seed.
/// </summary>
internal sealed class Chart
{
    private readonly Neighbours _points;
    private readonly Vector3D[] _normals, _xAxes;
    private readonly bool[] _isPlaced;

    public Chart(Neighbours points, Vector3D[] normals, int seed)
    {
        (_points, _normals) = (points, normals);
        (_xAxes, _isPlaced) = (new Vector3D[normals.Length], new bool[normals.Length]);
        Places = new (double X, double Y)[normals.Length];
        Spread(seed);
        (double X, double Y)[] jumps = JumpsAcrossCut();
        IsCut = jumps.Length > 0;
        if (IsCut)
            StraightenCut(jumps);
        Align();
    }

    /// <summary>By node. The surface's long side runs along x.</summary>
    public (double X, double Y)[] Places { get; }

    public bool IsCut { get; }

    public (double X, double Y) Map(Foot foot) =>
        Moved(Places[foot.Node], foot.Step, _xAxes[foot.Node], _normals[foot.Node]);

    /// <summary>
    /// The places, turned end for end if x would run against the aircraft's axis that it follows at a node.
    /// </summary>
    public (double X, double Y)[] FollowingAircraftAt(int node)
    {
        (Vector3D axis, Box box) = (_xAxes[node], Box.Around(Places));
        bool runsAgainst = new[] { axis.X, axis.Y, axis.Z }.MaxBy(Math.Abs) < 0;
        return runsAgainst ? Array.ConvertAll(Places, place => (box.Right - place.X, box.High - place.Y)) : Places;
    }

    private static (double X, double Y) Moved(
        (double X, double Y) from, Vector3D step, Vector3D xAxis, Vector3D normal) =>
        (from.X + step.Dot(xAxis), from.Y + step.Dot(normal.Cross(xAxis)));

    /// <summary>A tangent after the least turn that takes one normal into another.</summary>
    private static Vector3D Carried(Vector3D tangent, Vector3D from, Vector3D to) =>
        from.Dot(to) < -0.99 ? tangent : tangent - (from + to) * (tangent.Dot(to) / (1 + from.Dot(to)));

    private double Distance(int node, int other) => (_points.Places[node] - _points.Places[other]).Length;

    /// <summary>Toward the seed's nearest neighbour, so that the chart is the same wherever the surface lies.</summary>
    private Vector3D FirstAxis(int seed) => _points.Around(seed)
        .Select(near => (_points.Places[near] - _points.Places[seed]).Across(_normals[seed]))
        .FirstOrDefault(step => step.Length > 1e-3, _normals[seed].Tangents().First)
        .Unit;

    /// <summary>Dijkstra's order: the nodes nearest to the seed, along the surface, come first.</summary>
    private void Spread(int seed)
    {
        PriorityQueue<(int From, int To), (double Along, int Node)> nearestFirst = new([((seed, seed), (0, seed))]);
        _xAxes[seed] = FirstAxis(seed);
        while (nearestFirst.TryDequeue(out (int From, int To) link, out (double Along, int) distance))
        {
            if (_isPlaced[link.To])
                continue;
            if (link.To != seed)
                Place(link.To, link.From);
            _isPlaced[link.To] = true;
            foreach (int next in _points.LinksOf(link.To).Where(next => !_isPlaced[next]))
                nearestFirst.Enqueue((link.To, next), (Math.Round(distance.Along + Distance(link.To, next), 3), next));
        }
    }

    /// <summary>Averages what the neighbours say, but for those that lie across a cut.</summary>
    private void Place(int node, int parent)
    {
        (double X, double Y) expected = SeenFrom(parent, node);
        (double x, double y, double total, Vector3D xAxis) = (0, 0, 0, default);
        foreach (int near in _points.LinksOf(node).Where(near => _isPlaced[near]))
        {
            (double X, double Y) seen = SeenFrom(near, node);
            if (Box.Distance(seen, expected) > Distance(near, node))
                continue;
            double weight = 1 / (1e-6 + Portable.Pow(Distance(near, node), 2));
            (x, y, total) = (x + weight * seen.X, y + weight * seen.Y, total + weight);
            xAxis += Carried(_xAxes[near], _normals[near], _normals[node]) * weight;
        }

        (Places[node], _xAxes[node]) = ((x / total, y / total), xAxis.Across(_normals[node]).Unit);
    }

    /// <summary>The step is taken halfway, and its chord is stretched to the arc over which the normal turns.</summary>
    private (double X, double Y) SeenFrom(int from, int to)
    {
        (Vector3D sum, Vector3D turn) = (_normals[from] + _normals[to], _normals[to] - _normals[from]);
        Vector3D halfway = sum.Length > 0.2 ? sum.Unit : _normals[from];
        Vector3D step = _points.Places[to] - _points.Places[from];
        double sine = Math.Min(turn.Length / 2, 1);
        if (sine > 1e-6)
            step += turn.Unit * (step.Dot(turn.Unit) * (Portable.Asin(sine) / sine - 1));
        return Moved(Places[from], step, Carried(_xAxes[from], _normals[from], halfway), halfway);
    }

    /// <summary>
    /// For each pair of neighbours that lie far apart here, the shift that would bring them together.
    /// </summary>
    private (double X, double Y)[] JumpsAcrossCut()
    {
        double far = Places.Max(place => Box.Distance(place, default)) / 8;
        return
        [
            .. from node in Enumerable.Range(0, Places.Length)
               from near in _points.Around(node)
               let seen = SeenFrom(near, node)
               where Box.Distance(seen, Places[node]) > Math.Max(far, Distance(near, node))
               select (seen.X - Places[node].X, seen.Y - Places[node].Y),
        ];
    }

    /// <summary>On a cylinder every jump is the circumference, and the cut can run straight across it.</summary>
    private void StraightenCut((double X, double Y)[] jumps)
    {
        (double X, double Y) around = jumps.MaxBy(jump => 0.9 * jump.X + 0.4 * jump.Y);
        double square = Box.Square(around, default);
        bool IsAlike((double X, double Y) jump) =>
            Math.Min(Box.Square(jump, around), Box.Square((-jump.X, -jump.Y), around)) < 1e-6 * square;
        if (!jumps.All(IsAlike))
            return;
        foreach (ref (double X, double Y) place in Places.AsSpan())
        {
            // A row of nodes may lie just opposite the seed, and must go to one side whole.
            double turns = Math.Round((place.X * around.X + place.Y * around.Y) / square + 1e-4);
            place = (place.X - turns * around.X, place.Y - turns * around.Y);
        }
    }

    /// <summary>
    /// Turns the long side along x. The nodes' order gives its sense, so no aircraft axis plays a part.
    /// </summary>
    private void Align()
    {
        (double X, double Y) along = Polygons.LongSide(Places);
        Vector3D AxisAt(int node) => _xAxes[node] * along.X + _normals[node].Cross(_xAxes[node]) * along.Y;
        double Ahead((double X, double Y) place) =>
            Polygons.InAxes(place, along).X - Polygons.InAxes(Places[0], along).X;
        if (Places.Select(Ahead).FirstOrDefault(ahead => Math.Abs(ahead) > 1) < 0)
            along = (-along.X, -along.Y);
        Box box = Box.Around(Places.Select(place => Polygons.InAxes(place, along)));
        for (int node = 0; node < Places.Length; node++)
        {
            (double x, double y) = Polygons.InAxes(Places[node], along);
            (Places[node], _xAxes[node]) = ((x - box.Left, y - box.Low), AxisAt(node));
        }
    }
}
