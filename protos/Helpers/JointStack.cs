namespace FixtureMesh.V1;

/// <summary>A pair of parts that touch, and the nodes at which they do, ascending.</summary>
public sealed record Interface(int Upper, int Lower, int[] Nodes);

/// <summary>Which parts lie at each node of a joint, and where each pair of them touches.</summary>
public sealed class JointStack
{
    private readonly int[][] _nodesOf;
    private readonly List<int>[] _partsAt;

    /// <param name="joint">Its parts' covers must be indexes of its nodes.</param>
    public JointStack(Joint joint)
    {
        int[] all = [.. Enumerable.Range(0, joint.Nodes.Count)];
        _nodesOf = [.. joint.Parts.Select(part => part.Covers.Count > 0 ? [.. part.Covers] : all)];
        _partsAt = Array.ConvertAll(all, _ => new List<int>());
        Dictionary<(int Upper, int Lower), List<int>> touching = [];
        foreach ((int part, int[] nodes) in _nodesOf.Index())
        {
            foreach (int node in nodes)
            {
                if (_partsAt[node] is [.., int above] && !touching.TryAdd((above, part), [node]))
                    touching[(above, part)].Add(node);
                _partsAt[node].Add(part);
            }
        }

        IEnumerable<(int Upper, int Lower)> listed = joint.Interfaces.Count > 0
            ? joint.Interfaces.Select(pair => (pair.Upper, pair.Lower))
            : joint.Parts.Skip(1).Select((_, upper) => (upper, upper + 1));
        Interface Between((int Upper, int Lower) pair) =>
            new(pair.Upper, pair.Lower, [.. touching.GetValueOrDefault(pair, [])]);
        Interfaces = [.. listed.Select(Between)];
        Touching = [.. touching.Keys.Order().Select(Between)];
    }

    /// <summary>The interfaces as the joint lists them.</summary>
    public Interface[] Interfaces { get; }

    /// <summary>The pairs that do touch, from the top down. In a stored joint, they are its interfaces.</summary>
    public Interface[] Touching { get; }

    public int ContactPoints => Touching.Sum(face => face.Nodes.Length);

    /// <summary>Whether loading the joint and solving so many samples afresh would keep a viewer waiting.</summary>
    public bool IsSlowToShow(int samples) => (long)ContactPoints * (samples + 4) >= 50_000;

    /// <summary>The nodes that a part covers. They are the rows of its compliance.</summary>
    public int[] NodesOf(int part) => _nodesOf[part];

    /// <summary>The parts that cover a node, from the top down.</summary>
    public IReadOnlyList<int> PartsAt(int node) => _partsAt[node];

    /// <summary>Of a value for each node of a part, picks those at an interface's nodes.</summary>
    public double[] OnInterface(Interface face, int part, double[] values) =>
        Array.ConvertAll(face.Nodes, node => values[Array.BinarySearch(_nodesOf[part], node)]);

    /// <summary>Each node's largest gap over all interfaces. It is 0 where no parts touch.</summary>
    public double[] WorstGaps(MapLayoutResponse maps)
    {
        double[] worst = new double[_partsAt.Length];
        foreach ((Interface face, InterfaceMap map) in Interfaces.Zip(maps.Interfaces))
        {
            foreach ((int node, double gap) in face.Nodes.Zip(map.Gaps))
                worst[node] = Math.Max(worst[node], gap);
        }

        return worst;
    }
}
