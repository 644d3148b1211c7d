using FixtureMesh.Fitting.Geometry;
using Spot = (int Column, int Row);

namespace FixtureMesh.Tests.EndToEnd.Shapes;

/// <summary>CalculiX's own solution of a whole curved joint, with a gap element at each contact point.</summary>
internal static class CalculixContact
{
    /// <summary>Loads and gaps are this much smaller, so that the nonlinear step stays geometrically linear.</summary>
    private const double Scale = 0.01;

    /// <summary>The residual gaps, by pair and then by node.</summary>
    /// <param name="springs">By hole through two parts, the stiffness and rest length of a spring that cannot
    /// push.</param>
    /// <param name="drill">A hole through two parts, and the thrust on the lower.</param>
    public static async Task<double[]> GapsAsync(
        CurvedJoint joint, string[] layout, Scratch folder,
        Dictionary<string, (double Stiffness, double Length)>? springs =
            null, (string Hole, double Thrust)? drill = null)
    {
        int NodeOf(Panel panel, Spot spot) => joint.FeNode(
            panel, spot.Column - (panel.Columns?.First ?? 0), spot.Row - panel.Rows.First, panel.Depth.High <= 0
                ? 1
                : 0);
        var points = joint.Pairs.SelectMany(joint.SpotsOf, (pair, spot) => (
            Upper: NodeOf(pair.Upper, spot), Lower: NodeOf(pair.Lower, spot), Normal: joint.NormalAt(spot.Column),
            Gap: Scale * joint.GapAt(spot.Column, spot.Row),
            Hole: CurvedJoint.HoleId(spot))).ToArray();
        IEnumerable<string> elements = points.Select((point, i) =>
            $"*ELEMENT,TYPE=GAPUNI,ELSET=G{i}\n{joint.Panels.Sum(joint.IdsOf) + 1 + i},{point.Lower},{point.Upper}\n"
            + $"*GAP,ELSET=G{i}\n{point.Gap:F10},{CurvedJoint.Text(point.Normal)},,1e8,1e-6");

        // A gap element that faces the other way pulls the parts together once they are more than its rest apart.
        IEnumerable<string> fasteners =
            from at in points.Index()
            where springs?.ContainsKey(at.Item.Hole) == true
            let point = at.Item
            let spring = springs![point.Hole]
            let id = joint.Panels.Sum(joint.IdsOf) + 1 + points.Length + at.Index
            select $"*ELEMENT,TYPE=GAPUNI,ELSET=S{id}\n{id},{point.Upper},{point.Lower}\n*GAP,ELSET=S{id}\n"
                + $"{Scale * spring.Length - point.Gap:F10},{CurvedJoint.Text(point.Normal)},,"
                + $"{spring.Stiffness:F1},1e-6";
        IEnumerable<string> loads =
            from point in points
            let pull = layout.Contains(point.Hole) ? CurvedJoint.Force : 0
            let push = drill?.Hole == point.Hole ? drill!.Value.Thrust : 0
            from end in new[] { (Node: point.Upper, Force: -pull), (Node: point.Lower, Force: pull - push) }
            where end.Force != 0
            group point.Normal * (Scale * end.Force) by end.Node into node
            from axis in Enumerable.Range(0, 3)
            select $"{node.Key},{axis + 1},{node.Sum(force => force[axis]):F10}";
        string[] deck =
        [
            .. joint.Panels.SelectMany(joint.Cards), .. joint.Panels.SelectMany(joint.SoftSprings), .. elements,
            .. fasteners, "*STEP,NLGEOM",
            "*CONTROLS,PARAMETERS=TIME INCREMENTATION",
            "60,60,60,200,60", "*CONTROLS,PARAMETERS=FIELD", "1e-6,1e-6", "*STATIC", "*CLOAD", .. loads,
            "*NODE PRINT,NSET=NALL,FREQUENCY=9999", "U", "*END STEP", "",
        ];
        folder.Write("whole.inp", string.Join('\n', deck));
        await CurvedJoint.RunCalculixAsync(folder.Root, "whole");

        Dictionary<int, Vector3D> moved = DisplacementsIn(folder["whole.dat"]);
        return [.. points.Select(point =>
            (point.Gap + (moved[point.Upper] - moved[point.Lower]).Dot(point.Normal)) / Scale)];
    }

    public static Dictionary<int, Vector3D> DisplacementsIn(string path) => File.ReadLines(path)
        .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        .Where(cells => cells.Length == 4)
        .ToDictionary(
            cells => int.Parse(cells[0]),
            cells => new Vector3D(double.Parse(cells[1]), double.Parse(cells[2]), double.Parse(cells[3])));
}
