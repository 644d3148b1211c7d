using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Checking;

/// <summary>The zone's shape, and each part's share of it.</summary>
internal sealed class ZoneSurvey(JointDraft draft)
{
    private readonly Joint _joint = draft.Joint;
    private readonly JointStack _stack = new(draft.Joint);

    /// <summary>Null for a stored joint, of which it is not worked out again.</summary>
    private string? Shape => draft switch
    {
        { StoredId: not null } => null,
        { Zone.Surface.IsClosed: true } => "closed",
        _ => draft.Zone.Surface?.IsCurved ?? draft.Zone.PlaneOrXy.IsCurved ? "curved" : "flat",
    };

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("shape", Shape);
        json.WriteNumber("contactPoints", _stack.ContactPoints);
        json.WriteObjects("interfaces", _stack.Interfaces, face =>
        {
            json.WriteStrings("between", [_joint.Parts[face.Upper].Name, _joint.Parts[face.Lower].Name]);
            json.WriteNumber("nodes", face.Nodes.Length);
        });
    }

    public void WritePart(Utf8JsonWriter json, int part)
    {
        json.WriteNumber("nodes", _stack.NodesOf(part).Length);
        json.WriteNumber("area", AreaOf(part));
        json.WriteOptional("largestDistance", Farthest(part)?.Distance);
    }

    public IEnumerable<(string, string)> Facts()
    {
        string pairs =
            string.Join("; ", _stack.Interfaces.Select(face => $"{_joint.NameOf(face)} {face.Nodes.Length:N0}"));
        yield return ("Contact", $"{Words.Count(_stack.ContactPoints, "point")}: {pairs}");
        Node drilled = _joint.Nodes[_joint.Holes[0].Node];
        if (drilled.Normal is null)
            yield break;
        string source = draft.IsDerived ? ", derived from the meshes" : "";
        string top = _joint.Parts[_stack.PartsAt(_joint.Holes[0].Node)[0]].Name;
        string side = draft.Ties.Count > 0
            ? $"; at hole {_joint.Holes[0].Id}, {top} is on top, toward {Vector3D.Of(drilled.Normal)}"
            : "";
        yield return ("Surface", $"{Shape ?? "stored"}{source}{side}");
    }

    public string Describe(int part)
    {
        string covers = $"  covers {Words.Count(_stack.NodesOf(part).Length, "node")}, {AreaOf(part):N0} mm²";
        return Farthest(part) is (double distance, int node)
            ? $"{covers}; its mesh is up to {distance:0.###} mm from them, at node {_joint.Nodes[node].Id}"
            : covers;
    }

    private double AreaOf(int part)
    {
        Node[] nodes = Array.ConvertAll(_stack.NodesOf(part), node => _joint.Nodes[node]);
        Vector3D PlaceOf(Node node) => node.Normal is null ? new(node.X, node.Y, 0) : Vector3D.Of(node.PlaceOrOwn());
        Vector3D NormalOf(Node node) => node.Normal is null ? Vector3D.Axis(2) : Vector3D.Of(node.Normal);
        return new Surface(new Neighbours(Array.ConvertAll(nodes, PlaceOf)), Array.ConvertAll(nodes, NormalOf))
            .Areas().Sum();
    }

    /// <summary>Null unless the part goes by position.</summary>
    private (double Distance, int Node)? Farthest(int part) => draft.Ties
        .Where(tie => tie.Key.Part == part)
        .Select(tie => ((double, int)?)(double.Hypot(tie.Value.Offset, tie.Value.Miss), tie.Key.Node))
        .Max();
}
