using System.Globalization;
using System.Text;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Text;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Straining;

/// <summary>
/// The forces on one part as the load cards of its own FE model: at that model's nodes, in its basic axes and in its
/// units. They are all the forces that act on it, so the model needs only its supports besides.
/// </summary>
public sealed class LoadCards
{
    private readonly LoadPath _path;
    private readonly FeShare[][] _shares;
    private readonly string _file, _part;

    /// <exception cref="InputException">The nodes of the part's FE model are not known.</exception>
    public LoadCards(JointDraft draft, int part)
    {
        (_file, _part) = (draft.FileOf("joint")!, draft.Joint.Parts[part].Name);
        _path = draft.LoadPaths.GetValueOrDefault(part)
            ?? throw Error("load cards need the joint's files, since a stored model does not know its FE nodes");
        Vector3D across = Vector3D.Axis(draft.Zone.PlaneOrXy.Dropped);
        FeShare[] Itself(Node node) => Numbers.TryInteger(node.Id, out int id) && id > 0
            ? [new FeShare(id, node.Normal is null ? draft.Zone.FlatNormal ?? across : Vector3D.Of(node.Normal).Unit)]
            : throw Error($"load cards need FE ids, and node {InputException.Quote(node.Id)} is no whole number");
        _shares = _path.Shares?.Value ?? [.. draft.Joint.NodesOf(draft.Joint.Parts[part]).Select(Itself)];
    }

    /// <summary>Whether the cards name the joint's own nodes, for want of an FE model.</summary>
    public bool AreOnTheJointsNodes => _path.Shares is null;

    private string Heading =>
        $"Forces on {_part} from its fasteners, contacts and own loads. The unit is {ForceUnit}.";

    private string ForceUnit =>
        Array.Find(["N", "daN", "kN", "lbf"], name => Units.ForceNamed(name) == _path.Units.Force)!;

    /// <summary>FORCE cards in large fields, with one load set for each aircraft.</summary>
    /// <param name="aircraft">
    /// Each one's force at each node of the part, positive toward the bottom of the stack.
    /// </param>
    public string ForNastran(IEnumerable<(string Name, IList<double> Forces)> aircraft)
    {
        static string Real(double value) => value.ToString("0.00000000E+00", CultureInfo.InvariantCulture).PadLeft(16);
        StringBuilder text = Comment(new StringBuilder(), "$", Heading);
        foreach ((int index, (string name, IList<double> forces)) in aircraft.Index())
        {
            Comment(text, "$", $"Load set {index + 1}: {name}");
            foreach ((int node, Vector3D force) in AtFeNodes(forces))
            {
                text.Append($"FORCE*  {index + 1,16}{node,16}{0,16}{Real(1)}\n");
                text.Append($"*       {Real(force.X)}{Real(force.Y)}{Real(force.Z)}\n");
            }
        }

        return text.ToString();
    }

    /// <summary>One whole static step for each aircraft, for Abaqus and CalculiX.</summary>
    /// <inheritdoc cref="ForNastran"/>
    public string ForAbaqus(IEnumerable<(string Name, IList<double> Forces)> aircraft)
    {
        StringBuilder text = Comment(new StringBuilder(), "**", Heading);
        foreach ((string name, IList<double> forces) in aircraft)
        {
            Comment(text, "**", name).Append("*STEP\n*STATIC\n*CLOAD, OP=NEW\n");
            foreach ((int node, Vector3D force) in AtFeNodes(forces))
            {
                if (_path.IsTransformed(node))
                    throw Error($"a *TRANSFORM turns the loads at FE node {node}; take it out of the part's deck");
                for (int axis = 0; axis < 3; axis++)
                    text.Append(force[axis] == 0 ? "" : $"{node}, {axis + 1}, {force[axis]:0.000000000E+00}\n");
            }

            text.Append("*NODE FILE\nU\n*EL FILE\nE, S\n*END STEP\n");
        }

        return text.ToString();
    }

    /// <summary>A user's name must not start a line of its own.</summary>
    private static StringBuilder Comment(StringBuilder text, string mark, string words) =>
        text.Append($"{mark} {string.Concat(words.Select(letter => char.IsControl(letter) ? ' ' : letter))}\n");

    private IEnumerable<(int Node, Vector3D Force)> AtFeNodes(IList<double> forces) =>
        from node in forces.Zip(_shares)
        where Math.Abs(node.First) > 1e-9
        from share in node.Second
        group share.Normal * (-node.First / _path.Units.Force) by share.FeNode into atNode
        orderby atNode.Key
        select (atNode.Key, atNode.Aggregate((sum, force) => sum + force));

    private InputException Error(string cause) => new(_file, $"part {_part}", cause);
}
