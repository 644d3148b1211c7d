using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Tiles;
using FixtureMesh.V1;

namespace FixtureMesh.Documents.Sheets;

/// <summary>Chooses a drawing's scale, and cuts a joint that does not fit a page into views. All is in mm.</summary>
internal sealed class DrawingPlan
{
    /// <summary>The most that one view takes on the paper.</summary>
    private const double ViewWidth = 166, ViewHeight = 175;

    /// <summary>A joint that fits in one view is enlarged only up to this height.</summary>
    private const double ModestHeight = 75;

    /// <summary>On the paper: numbered fasteners must not overlap, and the holes between must be countable.</summary>
    private const double FastenerPitch = 6.5, HolePitch = 3.6;

    /// <summary>Holes that nearly coincide must not make a drawing of thousands of pages.</summary>
    private const int MostViews = 400;

    private static readonly double[] Reductions =
    [
        .. from power in Enumerable.Range(-2, 12)
           from step in new[] { 1, 2, 2.5, 4, 5, 8 }
           select Math.Round(step * Math.Pow(10, power), 3),
    ];

    private readonly Box _whole;
    private readonly MapPoint[] _nodes;

    public DrawingPlan(Joint joint, IReadOnlyCollection<Hole> fastened)
    {
        _nodes = [.. joint.Nodes.Select(node => new MapPoint(node.X, node.Y))];
        _whole = new Box(
            Left: _nodes.Min(node => node.X), Right: _nodes.Max(node => node.X),
            Low: _nodes.Min(node => node.Y), High: _nodes.Max(node => node.Y));
        double legible = Math.Min(
            Pitches(fastened, fastened).DefaultIfEmpty(double.MaxValue).Min() / FastenerPitch,
            Pitches(fastened, joint.Holes).DefaultIfEmpty(double.MaxValue).Min() / HolePitch);
        double whole = Math.Max(Width / ViewWidth, Height / ModestHeight);
        double wanted = Math.Min(
            Reductions.FirstOrDefault(reduction => reduction >= Math.Max(whole, 1), Reductions[^1]),
            Reductions.LastOrDefault(reduction => reduction <= legible, Reductions[0]));
        Reduction = Reductions.FirstOrDefault(
            reduction => reduction >= wanted && Columns(reduction) * Rows(reduction) <= MostViews, Reductions[^1]);
    }

    /// <summary>The scale is 1 to this.</summary>
    public double Reduction { get; }

    private double Width => _whole.Right - _whole.Left;

    private double Height => _whole.High - _whole.Low;

    /// <summary>The view that a place belongs to, counted along each row and from the top row down.</summary>
    public int ViewOf(MapPoint place)
    {
        static int Cell(double along, double size, double count) =>
            size > 0 ? (int)Math.Min(along / size * count, count - 1) : 0;
        return Cell(_whole.High - place.Y, Height, Rows(Reduction)) * (int)Columns(Reduction)
            + Cell(place.X - _whole.Left, Width, Columns(Reduction));
    }

    /// <summary>The views that hold some of the joint, with the area of each.</summary>
    public IEnumerable<(int View, Box Area)> Views()
    {
        int columns = (int)Columns(Reduction);
        (double wide, double high) = (Width / columns, Height / Rows(Reduction));
        return
            from view in _nodes.Select(ViewOf).Distinct().Order()
            let left = _whole.Left + view % columns * wide
            let top = _whole.High - view / columns * high
            select (view, new Box(Left: left, Right: left + wide, Low: top - high, High: top));
    }

    private double Columns(double reduction) => Math.Max(1, Math.Ceiling(Width / reduction / ViewWidth));

    private double Rows(double reduction) => Math.Max(1, Math.Ceiling(Height / reduction / ViewHeight));

    private IEnumerable<double> Pitches(IEnumerable<Hole> holes, IEnumerable<Hole> others) =>
        from hole in holes
        from other in others
        where other.Node != hole.Node
        select (_nodes[hole.Node] - _nodes[other.Node]).Length;
}
