using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Cli.Reporting;

/// <summary>The zone as it is seen along one direction, to scale, with a margin of the parts around it.</summary>
internal sealed class ZoneView
{
    public const double Width = 900;
    private const double MostHeight = 420;

    private readonly Vector3D _right, _up;
    private readonly Box _shown;

    /// <param name="places">What must be in view.</param>
    public ZoneView(string title, Vector3D right, Vector3D up, IEnumerable<Vector3D> places, double margin)
    {
        (Title, _right, _up) = (title, right, up);
        var box = Box.Around(places.Select(Flat));
        _shown = Box.Around([(box.Left - margin, box.Low - margin), (box.Right + margin, box.High + margin)]);
        Scale = Math.Min(Width / (_shown.Right - _shown.Left), MostHeight / (_shown.High - _shown.Low));
    }

    public string Title { get; }

    /// <summary>Pixels per mm.</summary>
    public double Scale { get; }

    public double Height => Scale * (_shown.High - _shown.Low);

    /// <summary>Views from above, from the end, and from an angle.</summary>
    /// <param name="top">A direction toward the top of the stack.</param>
    public static ZoneView[] Of(IReadOnlyList<Vector3D> places, Vector3D top, double margin)
    {
        (Vector3D first, Vector3D second) = top.Tangents();
        (double x, double y) = Polygons.LongSide([.. places.Select(place => (place.Dot(first), place.Dot(second)))]);
        Vector3D along = (first * x + second * y).Unit, across = top.Cross(along);
        Vector3D aside = along.Turned(top, 25);
        return
        [
            new("From the top of the stack", along, across, places, margin),
            new("From the end", across, top, places, margin),
            new("From an angle", aside, top.Turned(aside, -30), places, margin),
        ];
    }

    public (double X, double Y) PixelOf(Vector3D place) => PixelOf(Flat(place));

    /// <summary>The steps of a path along the part of a line that is in view.</summary>
    public string Line(Vector3D from, Vector3D to)
    {
        ((double X, double Y) start, (double X, double Y) end) = (Flat(from), Flat(to));
        (double enters, double leaves) = (0, 1);
        void Clip(double at, double step, double low, double high)
        {
            (double one, double other) = ((low - at) / step, (high - at) / step);
            (enters, leaves) = (Math.Max(enters, Math.Min(one, other)), Math.Min(leaves, Math.Max(one, other)));
        }

        Clip(start.X, end.X - start.X, _shown.Left, _shown.Right);
        Clip(start.Y, end.Y - start.Y, _shown.Low, _shown.High);
        string At(double share)
        {
            (double x, double y) = PixelOf((double.Lerp(start.X, end.X, share), double.Lerp(start.Y, end.Y, share)));
            return $"{x:0.#} {y:0.#}";
        }

        return enters < leaves ? $"M{At(enters)}L{At(leaves)}" : "";
    }

    private (double X, double Y) PixelOf((double X, double Y) flat) =>
        (Scale * (flat.X - _shown.Left), Scale * (_shown.High - flat.Y));

    private (double X, double Y) Flat(Vector3D place) => (place.Dot(_right), place.Dot(_up));
}
