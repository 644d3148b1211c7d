using System.Xml.Linq;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Meshes;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Reporting;

/// <summary>Draws each pair's contact points on the parts' meshes, so that a wrong pairing shows at once.</summary>
internal sealed class ZonePicture(JointDraft draft)
{
    private const double Border = 20, LineHeight = 20;

    /// <summary>In mm: how much of the parts is shown around the zone.</summary>
    private const double Margin = 40;

    /// <summary>A finer mesh is drawn by its edges alone.</summary>
    private const int MostFaces = 8000;

    private static readonly string[] PartColours = ["#8fb3d9", "#e0b080", "#9cc79c", "#c4a3d1", "#b5b5b5", "#d9a0a0"];
    private static readonly string[] PairColours = ["#c2185b", "#00695c", "#283593", "#e65100", "#4e342e", "#6a1b9a"];

    private readonly Joint _joint = draft.Joint;
    private readonly Interface[] _pairs = [.. new JointStack(draft.Joint).Touching];
    private readonly Vector3D[] _places = [.. draft.Joint.Nodes.Select(node => Vector3D.Of(node.PlaceOrOwn()))];

    public string Draw()
    {
        string counts = $"{Words.Count(_joint.Nodes.Count, "node")}, {Words.Count(_joint.Holes.Count, "hole")}";
        List<XElement> parts = [Svg.Text(Border, 26, $"{_joint.Name}: {counts}", size: 15)];
        double bottom = 30;
        foreach ((string colour, string text) in Legend())
        {
            bottom += LineHeight;
            parts.Add(Svg.Path($"M{Border} {bottom - 4}h18", colour, 6));
            parts.Add(Svg.Text(Border + 26, bottom, text));
        }

        Dictionary<int, (Vector3D From, Vector3D To)[]> meshes =
            draft.Skins.ToDictionary(skin => skin.Key, skin => LinesOf(skin.Value));
        foreach (ZoneView view in ZoneView.Of(_places, Top(), Margin))
        {
            bottom += 2 * LineHeight;
            double right = Border + ZoneView.Width, bar = BarOf(view) * view.Scale;
            parts.Add(Svg.Text(Border, bottom - 10, view.Title, size: 14));
            parts.Add(Svg.Text(right - bar - 8, bottom - 10, $"{BarOf(view):N0} mm", anchor: "end"));
            parts.Add(Svg.Path($"M{right} {bottom - 18}v8h{-bar:0.#}v-8", "#000"));
            parts.Add(Svg.Element("g", [("class", "view"), ("transform", $"translate({Border} {bottom:F1})")],
                Draw(view, meshes)));
            bottom += view.Height;
        }

        return Svg.Document(ZoneView.Width + 2 * Border, bottom + Border, parts);
    }

    private static double BarOf(ZoneView view) => Math.Pow(10, Math.Floor(Math.Log10(300 / view.Scale)));

    private static string ColourOf(string[] colours, int index) => colours[index % colours.Length];

    private static XElement Circle((double X, double Y) at, double radius, string fill, string stroke) =>
        Svg.Element("circle", [("cx", at.X), ("cy", at.Y), ("r", radius), ("fill", fill), ("stroke", stroke)]);

    private IEnumerable<(string Colour, string Text)> Legend() =>
    [
        .. draft.Skins.Keys.Order().Select(
            part => (ColourOf(PartColours, part), $"The mesh of {_joint.Parts[part].Name}")),
        .. _pairs.Select((pair, index) => (
            ColourOf(PairColours, index), $"{_joint.NameOf(pair)} touch at {Words.Count(pair.Nodes.Length, "node")}")),
        ("#000", "A ring is a hole. A short line joins the two places that touch."),
    ];

    /// <summary>The mean normal. A ring has none, so there that of its first hole serves.</summary>
    private Vector3D Top()
    {
        Vector3D mean = Vector3D.Mean([.. _joint.Nodes.Select(node => Vector3D.Of(node.Normal))]);
        Vector3D atHole = Vector3D.Of(_joint.Nodes[_joint.Holes[0].Node].Normal);
        if (atHole.Length > 0)
            return mean.Length > 0.3 ? mean.Unit : atHole.Unit;
        return _joint.Nodes[0].Place is null ? Vector3D.Axis(2) : JointPlane.Through(_places).FittedNormal
            ?? Vector3D.Axis(2);
    }

    private (Vector3D From, Vector3D To)[] LinesOf(Skin skin)
    {
        var zone = new SphereTree(_places);
        bool IsNear(Face face) =>
            (_places[zone.Nearest(face.Centre, 1)[0]] - face.Centre).Length < 2 * Margin + face.Radius;
        Face[] near = [.. skin.Sheets.SelectMany(sheet => sheet.Faces).Where(IsNear)];
        IEnumerable<(Face Face, int Index)> sides = near.Length > MostFaces
            ? skin.Sheets.SelectMany(sheet => sheet.Rim)
            : near.SelectMany(face => Enumerable.Range(0, face.Corners), (face, index) => (face, index));
        return
        [
            .. sides.DistinctBy(side => side.Face.Side(side.Index))
                .Select(
                    side => (side.Face.PlaceOf(side.Index), side.Face.PlaceOf((side.Index + 1) % side.Face.Corners))),
        ];
    }

    private IEnumerable<XElement> Draw(ZoneView view, Dictionary<int, (Vector3D From, Vector3D To)[]> meshes)
    {
        foreach ((int part, (Vector3D From, Vector3D To)[] lines) in meshes.OrderByDescending(mesh => mesh.Key))
            yield return Svg.Path(
                string.Concat(lines.Select(line => view.Line(line.From, line.To))), ColourOf(PartColours, part));

        // Pairs that lie on each other get ever smaller dots, so that each still shows from above.
        foreach ((int index, Interface pair) in _pairs.Index())
        {
            (string colour, double radius) = (ColourOf(PairColours, index), Math.Max(3 - 0.7 * index, 1.2));
            (Vector3D Upper, Vector3D Lower)[] ties =
                [.. pair.Nodes.Select(node => (On(pair.Upper, node), On(pair.Lower, node)))];
            yield return Svg.Element(
                "g",
                [("class", "pair")],
                Svg.Title(_joint.NameOf(pair)),
                Svg.Path(string.Concat(ties.Select(tie => view.Line(tie.Upper, tie.Lower))), colour),
                ties.Select(tie => Circle(view.PixelOf((tie.Upper + tie.Lower) * 0.5), radius, colour, "none")));
        }

        foreach (Hole hole in _joint.Holes)
        {
            XElement ring = Circle(view.PixelOf(_places[hole.Node]), 5, "none", "#000");
            ring.Add(Svg.Title(hole.Id));
            yield return ring;
        }
    }

    private Vector3D On(int part, int node) =>
        draft.Ties.TryGetValue((part, node), out Crossing tie) ? tie.Place : _places[node];
}
