using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;

namespace FixtureMesh.Formats.Meshes;

/// <summary>
/// Finds the faces by which a mesh can touch another: its shells, and the faces that only one solid has.
/// </summary>
internal static class OuterFaces
{
    /// <summary>One face of an element, or none if it has no such face.</summary>
    public static IEnumerable<Face> Of(Element element, int side, Func<int, Vector3D> placeOf) =>
        from face in element.Shape.Faces.Where((_, index) => index == side)
        let corners = DistinctCorners(element, face)
        where corners.Length > 2
        select FaceOf(element, corners, placeOf);

    public static Face[] Of(IReadOnlyList<Element> elements, Func<int, Vector3D> placeOf)
    {
        Dictionary<(int, int, int, bool IsShell), int> uses = [];
        IEnumerable<(Element Element, int[] Corners)> all =
            from element in elements
            from face in element.Shape.Faces
            let corners = DistinctCorners(element, face)
            where corners.Length > 2
            select (element, corners);
        foreach ((Element element, int[] corners) in all)
            uses[KeyOf(element, corners)] = uses.GetValueOrDefault(KeyOf(element, corners)) + 1;
        return
        [
            .. all.Where(face => face.Element.Shape.IsShell || uses[KeyOf(face.Element, face.Corners)] == 1)
                .Select(face => FaceOf(face.Element, face.Corners, placeOf))
                .Where(face => face.Area > 0),
        ];
    }

    /// <summary>A wedge or a triangle may be written as a brick or a quadrilateral with a node twice.</summary>
    private static int[] DistinctCorners(Element element, int[] face) =>
        [.. face.Where((corner, i) => element.Nodes[corner] != element.Nodes[face[(i + 1) % face.Length]])];

    /// <summary>Three corners tell a face.</summary>
    private static (int, int, int, bool) KeyOf(Element element, int[] corners)
    {
        int[] nodes = Array.ConvertAll(corners, corner => element.Nodes[corner]);
        Array.Sort(nodes);
        return (nodes[0], nodes[1], nodes[2], element.Shape.IsShell);
    }

    private static Face FaceOf(Element element, int[] corners, Func<int, Vector3D> placeOf)
    {
        int[] nodes = Array.ConvertAll(corners, corner => element.Nodes[corner]);
        int[] midsides = [.. nodes.Select((node, i) => element.Midside(node, nodes[(i + 1) % nodes.Length]))];
        Vector3D inside =
            Vector3D.Mean(Array.ConvertAll(element.Nodes[..element.Shape.Corners], node => placeOf(node)));
        var face = new Face([.. nodes, .. midsides], placeOf, element.Shape.IsShell ? null : inside)
        {
            Element = element,
        };
        if (element is { Shape.IsShell: true, Section: ShellSection section })
            face.Body = new ShellBody(section.Thickness, face.Normal * section.Offset);
        return face;
    }
}
