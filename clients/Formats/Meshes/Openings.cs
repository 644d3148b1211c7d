using FixtureMesh.Fitting.Geometry;
using Side = (FixtureMesh.Formats.Meshes.Face Face, int Index);

namespace FixtureMesh.Formats.Meshes;

/// <summary>Caps the holes that a mesh has as openings, so that a fastener in one pulls on its rim.</summary>
internal static class Openings
{
    /// <summary>A wider opening, in mm, is a cut-out: the part is not there.</summary>
    private const double Widest = 40;

    /// <summary>A fan of triangles for each opening.</summary>
    public static Face[] CapsOf(IEnumerable<Sheet> sheets) =>
        [.. sheets.SelectMany(LoopsOf).Where(IsOpening).SelectMany((loop, index) => Cap(loop, centre: -1 - index))];

    private static Vector3D CentreOf(List<Side> loop) => Vector3D.Mean(loop.ConvertAll(MiddleOf));

    private static Vector3D MiddleOf(Side side) =>
        (side.Face.PlaceOf(side.Index) + side.Face.PlaceOf((side.Index + 1) % side.Face.Corners)) * 0.5;

    private static IEnumerable<List<Side>> LoopsOf(Sheet sheet)
    {
        static int[] Ends(Side side) => side.Face.NodesOn(side.Index)[..2];
        ILookup<int, Side> meeting = sheet.Rim.SelectMany(Ends, (side, end) => (side, end))
            .ToLookup(at => at.end, at => at.side);
        HashSet<Side> seen = [];
        foreach (Side first in sheet.Rim.Where(seen.Add))
        {
            List<Side> loop = [first];
            for (int next = 0; next < loop.Count; next++)
                loop.AddRange(Ends(loop[next]).SelectMany(end => meeting[end]).Where(seen.Add));
            yield return loop;
        }
    }

    /// <summary>The faces lie outside an opening. They lie inside a part's own edge, and along a bore.</summary>
    private static bool IsOpening(List<Side> loop)
    {
        Vector3D centre = CentreOf(loop);
        double Outward(Side side) => (side.Face.Centre - MiddleOf(side)).Unit.Dot((MiddleOf(side) - centre).Unit);
        return loop.Max(side => (MiddleOf(side) - centre).Length) <= Widest / 2 && loop.Average(Outward) > 0.5;
    }

    private static IEnumerable<Face> Cap(List<Side> loop, int centre)
    {
        int[] rim = [.. loop.SelectMany(side => side.Face.NodesOn(side.Index)[..2]).Distinct()];
        Vector3D middle = CentreOf(loop);
        foreach ((Face face, int index) in loop)
        {
            int[] side = face.NodesOn(index);
            Vector3D PlaceOf(int node) => node == centre ? middle : face.PlaceOf(Array.IndexOf(face.Nodes, node));
            Vector3D? inside = face.IsShell ? null : middle - face.Normal;
            yield return new Face([side[0], side[1], centre, side[2], 0, 0], PlaceOf, inside)
            {
                Opening = rim,
                Body = face.Body,
            };
        }
    }
}
