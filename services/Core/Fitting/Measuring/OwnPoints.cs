using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>
/// Picks the points of a scan that lie where one pair touches. One scan may span several pairs, as that of a butt strap
/// does, and the gap jumps from one pair to the next.
/// </summary>
internal sealed class OwnPoints
{
    /// <summary>A point within so many mm of a node was measured at it.</summary>
    private const double AtANode = 0.5;

    private readonly Ground _own, _others;
    private readonly PointTree _all;

    private OwnPoints((double X, double Y)[] nodes, GapTarget target)
    {
        _own = new Ground([.. nodes.Where((_, node) => target.IndexOf(node) >= 0)]);
        _others = new Ground([.. nodes.Where((_, node) => target.IndexOf(node) < 0)]);
        _all = new PointTree(nodes);
    }

    /// <param name="isShared">Whether the same points were given for another pair too.</param>
    public static Survey[] Of(Survey[] surveys, GapTarget target, bool isShared, FitLog log)
    {
        if (surveys[0].Nodes is not null || target.Nodes.Length == target.Joint.Nodes.Count)
            return surveys;
        var picker = new OwnPoints(target.JointAmong(surveys[0], log), target);
        return Array.ConvertAll(surveys, survey => picker.Pick(survey, target, isShared, log));
    }

    private Survey Pick(Survey survey, GapTarget target, bool isShared, FitLog log)
    {
        // A scan of this pair alone may run a little over its edge, and keeps those points.
        if (!isShared && !survey.Points.Any(IsFarAmongOthers))
            return survey;
        int[] own = [.. Enumerable.Range(0, survey.Points.Length).Where(point => IsOwn(survey.Points[point]))];
        if (own.Length > 0)
        {
            log.Drop("points where other parts touch", survey.Points.Length - own.Length);
            return survey.Among(own);
        }

        string cause = $"none of its points lies where {target.Pair} touch";
        if (isShared)
            throw log.Error(cause);
        log.Warn($"{cause}, so the gap there is taken from the points around");
        return survey;
    }

    /// <summary>About the size of the mesh's cells at a place.</summary>
    private double CellAt((double X, double Y) place) => 1.5 * _all.DistanceFrom(place, 4);

    private bool IsFarAmongOthers((double X, double Y) place) =>
        _own.DistanceFrom(place) is var distance && distance > _others.DistanceFrom(place) && distance > CellAt(place);

    /// <summary>Beside a seam, the nearest node does not tell: the two meshes need not match.</summary>
    private bool IsOwn((double X, double Y) place)
    {
        (double toOwn, double toOthers, double cell) =
            (_own.DistanceFrom(place), _others.DistanceFrom(place), CellAt(place));
        if (toOwn > cell || toOthers > cell)
            return toOwn <= toOthers;
        List<(double X, double Y)> hull = _own.HullAround(place, cell);
        bool isAtANodeOrInARow = toOwn < AtANode || _own.IsARow;
        return Polygons.Contains(hull, place) || (isAtANodeOrInARow && toOwn <= toOthers);
    }

    private sealed class Ground((double X, double Y)[] nodes)
    {
        private readonly PointTree _tree = new(nodes);

        /// <summary>Nodes along one line surround no point.</summary>
        public bool IsARow { get; } = Polygons.Area(Polygons.Hull(nodes)) < AtANode * Box.Around(nodes).Diagonal;

        public double DistanceFrom((double X, double Y) place) => _tree.DistanceFrom(place);

        public List<(double X, double Y)> HullAround((double X, double Y) place, double reach) => Polygons.Hull(
            _tree.Around(place, 3).Select(node => nodes[node]).Where(node => Box.Distance(node, place) <= reach));
    }
}
