using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Formats.Meshes;

/// <summary>Where a line runs through a part.</summary>
/// <param name="Nearest">The face that is nearest to the line's origin.</param>
/// <param name="Low">Where the part begins along the line. A shell of unknown thickness ends there too.</param>
internal readonly record struct Layer(Crossing Nearest, double Low, double High)
{
    public double Middle => (Low + High) / 2;

    /// <summary>
    /// Whether it reaches from one face of the part to the other, and is not just a surface inside it.
    /// </summary>
    public bool HasFaces => Nearest.Face is { IsShell: false } or { Body: not null };

    public bool IsShell => Nearest.Face.IsShell;

    /// <summary>As far as its nodes reach: a shell without its thickness.</summary>
    public Layer Meshed => IsShell ? new(Nearest, Nearest.Offset, Nearest.Offset) : this;

    /// <summary>The empty space between two layers. It is negative where they overlap.</summary>
    public double ClearanceTo(Layer other) => Math.Max(other.Low - High, Low - other.High);
}

/// <summary>
/// The broad faces of a part's mesh. The narrow edges of a plate are none, as no stack bears on them.
/// </summary>
internal sealed class Skin
{
    /// <summary>A line may pass so many mm beside a face at most, and still count as meeting it.</summary>
    private const double WidestMiss = 2;

    /// <summary>A line must meet a face within 60° of its normal.</summary>
    private const double LeastCosine = 0.5;

    private readonly Face[] _faces;
    private readonly SphereTree _tree;
    private readonly bool[] _isBroad;

    /// <param name="faces">At least one.</param>
    public Skin(Face[] faces)
    {
        List<Sheet> sheets = Sheet.Divide(faces);
        if (Openings.CapsOf(sheets) is { Length: > 0 } caps)
            sheets = Sheet.Divide(faces = [.. faces, .. caps]);
        _faces = faces;
        Patches.Number(faces);
        _tree = new SphereTree(
            Array.ConvertAll(faces, face => face.Centre), Array.ConvertAll(faces, face => face.Radius));
        _isBroad = [.. sheets.Select(IsBroad)];
        if (!_isBroad.Contains(true))
            Array.Fill(_isBroad, true);
        Sheets = [.. sheets.Where((_, index) => _isBroad[index])];
    }

    public Sheet[] Sheets { get; }

    /// <summary>The normal of a broad face near a place, either way up.</summary>
    public Vector3D NormalNear(Vector3D place)
    {
        IEnumerable<Face> near = _tree.Nearest(place, 32).Select(face => _faces[face]);
        return near.Where(face => _isBroad[face.Sheet])
            .DefaultIfEmpty(Sheets[0].Faces[0])
            .Select(face => face.Cross(place, face.Normal))
            .MinBy(crossing => double.Hypot(crossing.Offset, crossing.Miss))
            .Normal;
    }

    /// <summary>The layer of the part that is nearest to a place along a unit direction, or null.</summary>
    public Layer? LayerAt(Vector3D place, Vector3D direction, double reach)
    {
        Crossing[] crossings = [.. Cross(place, direction, reach).Where(crossing => _isBroad[crossing.Face.Sheet])];
        if (crossings.Length == 0)
            return null;

        // From the middle of a plate, rounding must not pick one face here and the other there.
        double least = crossings.Min(crossing => Math.Abs(crossing.Offset)) + 0.01;
        Crossing nearest = crossings.Where(crossing => Math.Abs(crossing.Offset) <= least).MinBy(at => at.Face.Sheet);
        if (nearest.Face.IsShell)
        {
            ShellBody body = nearest.Face.Body ?? new(0, default);
            double middle = nearest.Offset + body.ToMiddle.Dot(direction);
            return new Layer(nearest, middle - body.Thickness / 2, middle + body.Thickness / 2);
        }

        double outward = Math.Sign(nearest.Face.Normal.Dot(direction));
        double thickness = crossings.Where(crossing => crossing.Face.Normal.Dot(nearest.Face.Normal) < 0)
            .Select(crossing => outward * (nearest.Offset - crossing.Offset))
            .Where(depth => depth > 0)
            .DefaultIfEmpty(1)
            .Min();
        double back = nearest.Offset - outward * thickness;
        return new Layer(nearest, Math.Min(nearest.Offset, back), Math.Max(nearest.Offset, back));
    }

    /// <summary>Allows for rounded coordinates, for facets on a curve, and for a normal that leans a little.</summary>
    private static bool Meets(Crossing crossing) =>
        crossing.Miss <= Math.Min(0.05 + 0.03 * crossing.Face.Radius + 0.05 * Math.Abs(crossing.Offset), WidestMiss);

    /// <summary>
    /// Near a side, a line meets several faces of one sheet. The one that it misses least stands for them.
    /// </summary>
    private List<Crossing> Cross(Vector3D place, Vector3D direction, double reach)
    {
        IEnumerable<Crossing> all = _tree.Along(place, direction, reach, WidestMiss)
            .Select(face => _faces[face])
            .Where(face => Math.Abs(face.Normal.Dot(direction)) > LeastCosine)
            .Select(face => face.Cross(place, direction))
            .Where(crossing => Meets(crossing) && Math.Abs(crossing.Offset) <= reach);
        List<Crossing> kept = [];
        foreach (Crossing crossing in all.OrderBy(crossing => crossing.Miss))
        {
            bool IsSame(Crossing other) => other.Face.Sheet == crossing.Face.Sheet
                && other.Face.Normal.Dot(crossing.Face.Normal) > 0
                && Math.Abs(other.Offset - crossing.Offset) < 2 * WidestMiss;
            if (!kept.Exists(IsSame))
                kept.Add(crossing);
        }

        return kept;
    }

    /// <summary>
    /// A sheet is broad if the solid behind it is, somewhere, under twice as deep as the sheet is wide.
    /// </summary>
    private bool IsBroad(Sheet sheet)
    {
        const int Tries = 16;
        double deepest = 2 * sheet.Width;
        bool IsThinAt(Face face) => Cross(face.Centre, face.Normal, deepest)
            .Exists(back => back.Offset < 0 && back.Face.Normal.Dot(face.Normal) < 0);
        return sheet.Faces[0].IsShell || sheet.Rim.Length == 0
            || sheet.Faces.Where((_, index) => index % (1 + sheet.Faces.Count / Tries) == 0).Any(IsThinAt);
    }
}
