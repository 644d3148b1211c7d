using FixtureMesh.V1;

namespace FixtureMesh.Wording;

/// <summary>A gauge's places and readings, as every output words them.</summary>
internal static class ReadingTexts
{
    /// <summary>In units of a reading's error: a reading so far beyond its predicted range is remarked on.</summary>
    private const double Remarkable = 0.5;

    internal static IEnumerable<PointText> OfPoints(Run run) =>
        from point in run.Findings?.Inspection?.Points ?? []
        let gauge = new Gauge(run.Spec.Criterion.Tolerance)
        select new PointText { Place = Where(point.Site ?? new()), Predicted = Range(point.Predicted ?? new(), gauge) };

    /// <summary>As a fitter would give the place again.</summary>
    internal static string Name(GaugeSite site) =>
        site.NodeDistance > 0 ? Words.Place(new Node { Place = site.Place }) : $"node {site.Node?.Id}";

    private static string Where(GaugeSite site)
    {
        string hole = site.HoleDistance > 0 ? $"{site.HoleDistance:F0} mm from hole" : "at hole";
        string between = site.Between.Length > 0 ? $", between {site.Between}" : "";
        string place = site.NodeDistance > 0 ? Name(site) : $"{Name(site)} at {Words.Place(site.Node ?? new())}";
        return $"{place}, {hole} {site.Hole}{between}";
    }

    private static string Range(PredictedGap predicted, Gauge gauge)
    {
        string low = gauge.Read(Math.Round(predicted.Low, 3)), high = gauge.Read(Math.Round(predicted.High, 3));
        return low == high ? high : $"{low.Replace(" mm", "")} to {high}";
    }

    /// <summary>A reading keeps the digits that it was given with.</summary>
    internal static string Found(Reading reading, Gauge gauge)
    {
        string rounded = gauge.Read(reading.Gap), typed = $"{reading.Gap:0.####} mm";
        string gap = typed.Length > rounded.Length ? typed : rounded;
        return reading.Bound switch
        {
            Bound.Below => $"under {gap}",
            Bound.Above => $"over {gap}",
            _ => gap,
        };
    }

    internal static ReadingText Of(GivenReading given, JudgedReading judged, Gauge gauge) => new()
    {
        Place = (given.HasPoint ? $"point {given.Point}: " : "") + Where(judged.Site),
        Predicted = Range(judged.Predicted, gauge),
        Found = Found(judged.Reading, gauge),
        Remark = RemarkOn(judged),
    };

    private static string RemarkOn(JudgedReading judged)
    {
        (Reading reading, double slack) = (judged.Reading, Remarkable * judged.Reading.Uncertainty);
        if (judged.OverTolerance)
            return "OVER the tolerance";
        if (reading.Bound != Bound.Below && reading.Gap > judged.Predicted.High + slack)
            return "wider than predicted";
        return reading.Bound != Bound.Above && reading.Gap < judged.Predicted.Low - slack ? "narrower than predicted"
            : "";
    }
}
