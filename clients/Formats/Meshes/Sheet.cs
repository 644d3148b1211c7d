using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Formats.Meshes;

/// <summary>Faces that meet smoothly: one side of a plate, or one of its narrow edges.</summary>
internal sealed class Sheet
{
    /// <summary>Faces that part by over 40° meet at an edge of the part.</summary>
    private const double LeastCosine = 0.76;

    private Sheet(List<Face> faces)
    {
        Faces = faces;
        Rim =
        [
            .. SidesOf(faces).GroupBy(side => side.Face.Side(side.Index))
                .Where(sharing => sharing.Count() == 1)
                .Select(sharing => sharing.First()),
        ];
        foreach (var meeting in SidesOf(faces).GroupBy(corner => corner.Face.Nodes[corner.Index]))
        {
            Vector3D normal = Vector3D.Mean([.. meeting.Select(corner => corner.Face.NormalAtCorner(corner.Index))]);
            foreach ((Face face, int corner) in meeting)
                face.CornerNormals[corner] = normal.Unit;
        }
    }

    public List<Face> Faces { get; }

    /// <summary>The sides of faces at which it ends.</summary>
    public (Face Face, int Index)[] Rim { get; }

    /// <summary>The FE nodes at which its rim turns by over 30°.</summary>
    public HashSet<int> Corners()
    {
        static Vector3D Along((Face Face, int Index) side) =>
            (side.Face.PlaceOf((side.Index + 1) % side.Face.Corners) - side.Face.PlaceOf(side.Index)).Unit;
        return
        [
            .. from side in Rim
               from end in side.Face.NodesOn(side.Index)[..2]
               group Along(side) by end into meeting
               where Math.Abs(meeting.First().Dot(meeting.Last())) < 0.87
               select meeting.Key,
        ];
    }

    /// <summary>That of a long strip with the same area and rim.</summary>
    public double Width => 2 * Faces.Sum(face => face.Area) / Rim.Sum(side => side.Face.LengthOf(side.Index));

    /// <summary>Sorts faces into sheets, and turns each sheet's shells to one side.</summary>
    public static List<Sheet> Divide(Face[] faces)
    {
        ILookup<(int, int), Face> sharing = SidesOf(faces)
            .ToLookup(side => side.Face.Side(side.Index), side => side.Face);
        List<Sheet> sheets = [];
        Array.ForEach(faces, face => face.Sheet = -1);
        foreach (Face first in faces.Where(face => face.Sheet < 0))
        {
            first.Sheet = sheets.Count;
            sheets.Add(new Sheet(Grow(first, sharing)));
        }

        return sheets;
    }

    private static IEnumerable<(Face Face, int Index)> SidesOf(IEnumerable<Face> faces) =>
        faces.SelectMany(face => Enumerable.Range(0, face.Corners).Select(index => (face, index)));

    private static List<Face> Grow(Face first, ILookup<(int, int), Face> sharing)
    {
        List<Face> grown = [first];
        for (int next = 0; next < grown.Count; next++)
        {
            Face face = grown[next];
            foreach (Face other in Enumerable.Range(0, face.Corners).SelectMany(side => sharing[face.Side(side)]))
            {
                Vector3D normal = other.IsShell ? other.Normal.Toward(face.Normal) : other.Normal;
                if (other.Sheet >= 0 || other.IsShell != face.IsShell || normal.Dot(face.Normal) < LeastCosine)
                    continue;
                (other.Normal, other.Sheet) = (normal, first.Sheet);
                grown.Add(other);
            }
        }

        return grown;
    }
}
