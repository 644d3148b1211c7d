using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Checking;

/// <summary>The zone's shape, and each part's share of it.</summary>
internal sealed class ZoneSurvey(JointDraft draft)
{
    private readonly Joint _joint = draft.Joint;

    public JointStack Stack { get; } = new(draft.Joint);

    public double? Radius { get; } = draft.StoredId is null ? Curvature.RadiusOf(draft) : null;

    /// <summary>Null for a stored joint, of which it is not worked out again.</summary>
    public string? Shape => draft switch
    {
        { StoredId: not null } => null,
        { Zone.Surface.IsClosed: true } => "closed",
        { Zone.Surface: null, Zone.PlaneOrXy.IsCurved: true } => "curved",
        _ => Radius is null ? "flat" : "curved",
    };

    public IEnumerable<(string, string)> Facts()
    {
        string pairs =
            string.Join("; ", Stack.Interfaces.Select(face => $"{_joint.NameOf(face)} {face.Nodes.Length:N0}"));
        yield return ("Contact", $"{Words.Count(Stack.ContactPoints, "point")}: {pairs}");
        Node drilled = _joint.Nodes[_joint.Holes[0].Node];
        if (drilled.Normal is null && Radius is null)
            yield break;
        string bend = Radius is double radius ? $" with a radius of about {double.Parse($"{radius:G2}"):N0} mm" : "";
        string source = draft.IsDerived ? ", derived from the meshes" : "";
        string top = _joint.Parts[Stack.PartsAt(_joint.Holes[0].Node)[0]].Name;
        string side = draft.Ties.Count > 0
            ? $"; at hole {_joint.Holes[0].Id}, {top} is on top, toward {Vector3D.Of(drilled.Normal)}"
            : "";
        yield return ("Surface", $"{Shape ?? "stored"}{bend}{source}{side}");
    }

    /// <summary>A line for each thing that is known of a part's share.</summary>
    public IEnumerable<string> Describe(int part)
    {
        yield return $"covers {Words.Count(Stack.NodesOf(part).Length, "node")}, {AreaOf(part):N0} mm²";
        if (Farthest(part) is (double distance, int node))
        {
            yield return $"those nodes lie up to {distance:0.###} mm from its mesh, as node {_joint.Nodes[node].Id} "
                + "does; up to the stack's thickness is usual";
        }

        double?[] shells =
        [
            .. from tie in draft.Ties
               where tie.Key.Part == part && tie.Value.Face.IsShell
               select tie.Value.Face.Body?.Thickness,
        ];
        if (shells.Contains(null))
            yield return "the deck gives its shells no thickness, so their nodes' surface decides what touches";
        else if (shells.Length > 0)
            yield return $"its shells are {Range(shells.Min()!.Value, shells.Max()!.Value)} mm thick there";
    }

    private static string Range(double low, double high) => high > low ? $"{low:G3} to {high:G3}" : $"{low:G3}";

    public double AreaOf(int part)
    {
        Node[] nodes = Array.ConvertAll(Stack.NodesOf(part), node => _joint.Nodes[node]);
        Vector3D PlaceOf(Node node) => node.Normal is null ? new(node.X, node.Y, 0) : Vector3D.Of(node.PlaceOrOwn());
        Vector3D NormalOf(Node node) => node.Normal is null ? Vector3D.Axis(2) : Vector3D.Of(node.Normal);
        return new Surface(new Neighbours(Array.ConvertAll(nodes, PlaceOf)), Array.ConvertAll(nodes, NormalOf))
            .Areas().Sum();
    }

    /// <summary>Null unless the part goes by position.</summary>
    public (double Distance, int Node)? Farthest(int part) => draft.Ties
        .Where(tie => tie.Key.Part == part)
        .Select(tie => ((double, int)?)(double.Hypot(tie.Value.Offset, tie.Value.Miss), tie.Key.Node))
        .Max();
}
