using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Meshes;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Straining;

/// <summary>
/// Puts a strain gauge on each outer face of a deck's solids, and on both faces of each shell. A gauge reads the
/// strains in the plane of its face, at the centre, from the displacements of the corners.
/// </summary>
internal sealed class DeckGauges(INodeDeck deck, MatrixSource source, NodeMotions motions, Units units)
{
    /// <summary>In proportion to the slopes of a face's shape functions at its centre, along its two sides.</summary>
    private static readonly double[][] OfTriangle = [[-1, 1, 0], [-1, 0, 1]];
    private static readonly double[][] OfQuadrilateral = [[-1, 1, 1, -1], [-1, -1, 1, 1]];

    /// <summary>How the names of elements begin that carry load along a line or in a panel.</summary>
    private static readonly string[] Slender = ["CBAR", "CBE", "CROD", "CONROD", "CTUBE", "CSHEAR", "B2", "B3", "T3D"];

    private readonly FibreMotions _fibres = new(deck, source, motions);
    private readonly List<double> _terms = [], _faces = [];
    private ExpandedShells? _expanded;

    /// <exception cref="NoInsideException">The matrix and the deck do not show the whole part.</exception>
    public PartInside Place(JointUpload upload)
    {
        Face[] faces = OuterFaces.Of(OwnElements(), deck.Position);
        Face[] shells = Array.FindAll(faces, face => face.IsShell);
        if (faces.Length + shells.Length > Limits.Faces)
            throw new NoInsideException($"it has more than the {Limits.Faces:N0} faces on which strain can be read");
        if (shells.Length > 0 && source.IsCalculix && source.Freedoms!.All(freedom => freedom.Component <= 3))
            _expanded = new ExpandedShells(deck, source, motions, shells);
        foreach (Face face in faces)
            Add(face);

        return new PartInside
        {
            GaugesArrayId = upload.AddArray(_terms.ToArray()),
            FacesArrayId = upload.AddArray(_faces.ToArray()),
            UnreadElements = { deck.OtherElementTypes.Where(type => Slender.Any(type.StartsWith)).Take(20) },
        };
    }

    /// <summary>One deck may hold several parts.</summary>
    private Element[] OwnElements()
    {
        HashSet<int> nodes = [.. source.Freedoms!.Select(freedom => freedom.Node)];
        Element[] own = [.. deck.Elements.Where(element => !element.IsSurfaceOnly && nodes.Overlaps(element.Nodes))];
        if (own.Length == 0)
            throw new NoInsideException("its deck has no solid or shell elements; name the whole mesh under \"grids\"");
        return Array.Find(own, element => element.Nodes.Any(node => node != 0 && !deck.Has(node))) is { } broken
            ? throw new NoInsideException($"its deck lacks a node of element {broken.Id}")
            : own;
    }

    private void Add(Face face)
    {
        int[] corners = face.Nodes[..face.Corners];
        if (!face.IsShell)
        {
            Add(face.Element!, Array.ConvertAll(corners, _fibres.OfSolid));
            return;
        }

        ShellSection section = face.Element!.Section
            ?? throw new NoInsideException($"its deck does not give the thickness of shell {face.Element.Id}");
        foreach (bool isTop in (bool[])[true, false])
        {
            double height = section.Offset + (isTop ? 0.5 : -0.5) * section.Thickness;
            Fibre At(int node) => _expanded?.Of(node, face, height, isTop) ?? _fibres.OfShell(node, face, height);
            Add(face.Element, Array.ConvertAll(corners, At));
        }
    }

    private void Add(Element element, Fibre[] corners)
    {
        double[][] slopes = corners.Length == 3 ? OfTriangle : OfQuadrilateral;
        Vector3D Tangent(double[] slope) =>
            corners.Zip(slope, (corner, weight) => corner.Place * weight).Aggregate((sum, step) => sum + step);
        (Vector3D first, Vector3D second) = (Tangent(slopes[0]), Tangent(slopes[1]));
        (Vector3D x, Vector3D y) = (first.Unit, second.Across(first.Unit).Unit);

        // K stays in its own units, and B is divided by the root of the unit of stiffness: see ZoneMap.
        double scale = 1 / (Math.Sqrt(units.Stiffness) * units.Length);
        int row = 3 * (_faces.Count / JointLookups.FaceValues);
        foreach ((int index, Fibre corner) in corners.Index())
        {
            double alongX = slopes[0][index] / first.Length;
            double alongY = (slopes[1][index] - second.Dot(x) * alongX) / second.Dot(y);
            foreach ((int freedom, Vector3D way) in corner.Moves)
            {
                AddTerm(row, freedom, scale * alongX * way.Dot(x));
                AddTerm(row + 1, freedom, scale * alongY * way.Dot(y));
                AddTerm(row + 2, freedom, scale * (alongX * way.Dot(y) + alongY * way.Dot(x)) / 2);
            }
        }

        Vector3D centre = Vector3D.Mean(Array.ConvertAll(corners, corner => corner.Place)) * units.Length;
        (double young, double poisson) = deck.MaterialOf(element) ?? default;
        _faces.AddRange(centre.X, centre.Y, centre.Z, element.Id, young * units.Stress, poisson);
    }

    private void AddTerm(int row, int freedom, double weight)
    {
        if (weight != 0)
            _terms.AddRange(row, freedom, weight);
    }
}
