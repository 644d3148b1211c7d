using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>Where a table's points lie on its pair of parts. It is for people, and refuses nothing.</summary>
/// <param name="Distances">From each node of the pair to the nearest point, on the least measured aircraft.</param>
/// <param name="Points">The first aircraft's points, if the joint is flat and so they are places on its map.</param>
internal sealed record PointCoverage(double[] Distances, (double X, double Y)[] Points)
{
    /// <summary>Null if the points cannot be laid on the joint.</summary>
    public static PointCoverage? Of(Joint joint, int pair, PointTable table)
    {
        var target = new GapTarget(joint, new(() => new Zone(joint).Restore()), new JointStack(joint).Interfaces[pair]);
        try
        {
            return Measure(target, table, new MeasurementLog(table.Given, pair));
        }
        catch (MeasurementException)
        {
            return null;
        }
    }

    private static PointCoverage? Measure(GapTarget target, PointTable table, MeasurementLog log)
    {
        Survey[] surveys = [.. new SurveyMaker(table, target, log).Make().Select(WithoutMissedPoints)];
        if (surveys.Any(survey => survey.Points.Length == 0))
            return null;
        double[] distances = new double[target.Nodes.Length];
        foreach (FlatView view in surveys.SelectMany(survey => target.ViewsOf(survey, log)))
        {
            var tree = new PointTree(view.Points);
            foreach ((int node, (double X, double Y) place) in view.Nodes.Zip(view.Places))
                distances[node] = Math.Max(distances[node], tree.DistanceFrom(place));
        }

        return new PointCoverage(distances, target.Zone.IsInSpace ? [] : surveys[0].Points);
    }

    private static Survey WithoutMissedPoints(Survey survey)
    {
        bool IsMeasured(int point) => Array.TrueForAll(survey.Gaps, gaps => double.IsFinite(gaps[point]));
        return survey.Among([.. Enumerable.Range(0, survey.Points.Length).Where(IsMeasured)]);
    }
}
