namespace FixtureMesh.Formats.Meshes;

/// <summary>Cuts sheets at their tight bends, which part a section's flanges from its web.</summary>
internal static class Patches
{
    /// <summary>In mm. A skin is never curved so tightly, and a formed section's bends always are.</summary>
    private const double LeastRadius = 40;

    /// <summary>In radians, from one facet to the next: a turn that is no bend, and one that always is.</summary>
    private const double LeastTurn = 0.05, SharpTurn = 0.35;

    /// <param name="faces">They have their sheets.</param>
    public static void Number(Face[] faces)
    {
        ILookup<(int, int), Face> sharing = faces
            .SelectMany(face => Enumerable.Range(0, face.Corners), (face, side) => (face, side))
            .ToLookup(each => each.face.Side(each.side), each => each.face);
        int patches = 0;
        foreach (Face first in faces.Where(face => face.Patch < 0))
        {
            first.Patch = patches++;
            var open = new Stack<Face>([first]);
            while (open.TryPop(out Face? face))
            {
                IEnumerable<Face> around =
                    Enumerable.Range(0, face.Corners).SelectMany(side => sharing[face.Side(side)]);
                foreach (Face other in around.Where(other => other.Patch < 0 && GoesOn(face, other)))
                {
                    other.Patch = first.Patch;
                    open.Push(other);
                }
            }
        }
    }

    private static bool GoesOn(Face face, Face other)
    {
        double turn = (face.Normal - other.Normal).Length;
        double width = 2 * Math.Min(WidthOf(face), WidthOf(other));
        return face.Sheet == other.Sheet && turn < SharpTurn && (turn < LeastTurn || turn * LeastRadius < width);
    }

    private static double WidthOf(Face face) => Enumerable.Range(0, face.Corners).Min(face.LengthOf);
}
