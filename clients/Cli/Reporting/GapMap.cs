using FixtureMesh.Cli.Output;
using FixtureMesh.Documents.Shapes;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Reporting;

/// <summary>A pair of parts, and its gap at each node of the joint: null where the two do not touch.</summary>
internal sealed record PairGaps(string Name, int[] Nodes, double?[] Gaps)
{
    /// <summary>Null if the pair does not touch there. An empty zone stands for all nodes.</summary>
    public double? LargestIn(IList<int> zone) => zone.Count == 0 ? Gaps.Max() : zone.Max(node => Gaps[node]);
}

/// <summary>A layout's largest gap over the given samples, for each pair of parts.</summary>
internal sealed record GapMap(Joint Joint, int[] Holes, PairGaps[] Pairs, double Tolerance)
{
    private readonly HashSet<int> _zone = [.. Joint.ToleranceZone];
    private readonly double _largestDrilled;

    public Gauge Gauge => new(Tolerance);

    public MapShapes Shapes { get; } = new(Joint);

    /// <summary>Within the tolerance zone, as in a result.</summary>
    public double Largest { get; } = Pairs.Max(pair => pair.LargestIn(Joint.ToleranceZone)) ?? 0;

    /// <summary>PASS or FAIL, if it is known.</summary>
    public string? Verdict { get; init; }

    /// <summary>What must be read with that verdict: its margin, and the errors that it allows for.</summary>
    public IReadOnlyList<string> VerdictNotes { get; init; } = [];

    /// <summary>The free holes under the drill, if that was asked for.</summary>
    public IReadOnlyList<DrilledHole> Drilled
    {
        get;
        init => (field, _largestDrilled) = (value, value.Select(hole => hole.Gap).DefaultIfEmpty().Max());
    } = [];

    public double Top => Math.Max(Math.Max(Largest, _largestDrilled), 2 * Tolerance);

    public Ramps Ramps => new(Tolerance, Top);

    /// <summary>Further maps, which are drawn under those of the gap.</summary>
    public IReadOnlyList<FieldMap> Fields { get; init; } = [];

    public double Left { get; } = Joint.Nodes.Min(node => node.X);

    public double Upper { get; } = Joint.Nodes.Max(node => node.Y);

    public double Width => Joint.Nodes.Max(node => node.X) - Left;

    public double Height => Upper - Joint.Nodes.Min(node => node.Y);

    public bool HasPlaces => Joint.Nodes[0].Place is not null;

    public static async Task<GapMap> FetchAsync(FixtureMeshClient client, SolvedLayout solved)
    {
        Joint joint = solved.Joint;
        var request = new MapLayoutRequest
        {
            ModelId = solved.ModelId,
            Layout = solved.Layout,
            Criterion = solved.Criterion,
            Samples = { Enumerable.Range(0, solved.Samples) },
        };
        MapLayoutResponse maps = await client.Solver.MapLayoutAsync(request);
        PairGaps Spread(Interface face, InterfaceMap map)
        {
            double?[] gaps = new double?[joint.Nodes.Count];
            foreach ((int node, double gap) in face.Nodes.Zip(map.Gaps))
                gaps[node] = Math.Max(gap, 0);
            return new PairGaps(joint.NameOf(face), face.Nodes, gaps);
        }

        PairGaps[] pairs = [.. new JointStack(joint).Interfaces.Zip(maps.Interfaces, Spread)];
        return new GapMap(joint, [.. solved.Steps.Distinct()], pairs, solved.Criterion.Tolerance);
    }

    /// <summary>The largest gap over all pairs, or null where no parts touch.</summary>
    public double? WorstAt(int node) => Pairs.Max(pair => pair.Gaps[node]);

    public bool Counts(int node) => _zone.Count == 0 || _zone.Contains(node);

    public string FillOf(double? gap, bool isFaded = false) => Ramps.FillOf(gap, isFaded);
}
