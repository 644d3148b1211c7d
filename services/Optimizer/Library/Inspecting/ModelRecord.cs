using FixtureMesh.Mechanics.Inspecting;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Inspecting;

/// <summary>Compares what a joint's model predicted with what the gauge found.</summary>
internal static class ModelRecord
{
    private const int LeastInspections = 5, LeastReadings = 20, MostInspectionsFitted = 200, MostReadingsListed = 5000;

    /// <summary>In standard deviations: a normal error is within this 95% of the time.</summary>
    private const double Range = 1.96;

    /// <summary>
    /// A few inspections with a faulty fastener say nothing of the model. If more seem to have one, the errors are
    /// likelier to be wider than stated, so they all count.
    /// </summary>
    private const double MostShareLeftOut = 0.15;

    public static GetModelRecordResponse Of(List<Inspection> stored, CancellationToken cancellation)
    {
        // The same readings that are stored twice are no more evidence.
        static string KeyOf(Inspection each) =>
            each.Spec.ModelId + string.Concat(each.Findings.Readings.Select(judged => judged.Reading.ToString()));
        List<Inspection> inspections = [.. stored.DistinctBy(KeyOf)];
        var read = (
            from inspection in inspections
            from judged in inspection.Findings.Readings
            where judged.Reading.Bound == Bound.Unspecified
            select (inspection.InspectionId, Judged: judged)).ToList();
        var record = new GetModelRecordResponse
        {
            Inspections = inspections.Count,
            Unexplained = inspections.Count(inspection => !inspection.Findings.Weighing.Explained),
            Readings = { read.TakeLast(MostReadingsListed).Select(each => Listed(each.InspectionId, each.Judged)) },
        };
        AddFigures(record, [.. read.Select(each => each.Judged)]);
        int faulty = inspections.Count(HasAFaultyFastener);
        record.LeftOut = faulty <= MostShareLeftOut * inspections.Count ? faulty : 0;
        Inspection[] fitted =
        [
            .. inspections.Where(each => each.Findings.Covariance?.Readings.Count > 0)
                .Where(each => record.LeftOut == 0 || !HasAFaultyFastener(each))
                .TakeLast(MostInspectionsFitted),
        ];
        int readings = fitted.Sum(each => each.Findings.Covariance.Readings.Count);
        if (fitted.Length >= LeastInspections && readings >= LeastReadings)
            AddSuggestion(record, fitted, cancellation);
        return record;
    }

    private static bool HasAFaultyFastener(Inspection inspection) =>
        inspection.Findings.Weighing is { Explained: false, Suspect: true };

    private static RecordedReading Listed(string inspectionId, JudgedReading judged) => new()
    {
        InspectionId = inspectionId,
        Node = judged.Site.Node.Id,
        Predicted = judged.Predicted.Mean,
        Found = judged.Reading.Gap,
    };

    private static double MissOf(JudgedReading judged) => judged.Reading.Gap - judged.Predicted.Mean;

    private static bool IsInRange(JudgedReading judged)
    {
        (PredictedGap predicted, double miss) = (judged.Predicted, MissOf(judged));
        double room = miss > 0 ? predicted.High - predicted.Mean : predicted.Mean - predicted.Low;
        return Math.Abs(miss) <= double.Hypot(room, Range * judged.Reading.Uncertainty);
    }

    private static void AddFigures(GetModelRecordResponse record, JudgedReading[] readings)
    {
        if (readings.Length == 0)
            return;
        record.Bias = readings.Average(MissOf);
        record.ShareInRange = readings.Average(judged => IsInRange(judged) ? 1 : 0);
        record.ExpectedScatter = Math.Sqrt(
            readings.Average(
                judged => Math.Pow(double.Hypot(judged.Predicted.Deviation, judged.Reading.Uncertainty), 2)));
        if (readings.Length > 1)
            record.Scatter =
                Math.Sqrt(readings.Sum(each => Math.Pow(MissOf(each) - record.Bias, 2)) / (readings.Length - 1));
    }

    private static void AddSuggestion(
        GetModelRecordResponse record, Inspection[] fitted, CancellationToken cancellation)
    {
        ErrorFit.Result found = new ErrorFit(Array.ConvertAll(fitted, MissesOf)).Run(cancellation);
        Uncertainty latest = fitted[^1].Spec.Uncertainty ?? new();
        record.BorneOut = found.IsBorneOut;
        record.Suggested = new Uncertainty(latest)
        {
            GapUncertainty = found.Likeliest.Gap,
            ForceScatter = found.Likeliest.Force,
            StiffnessScatter = found.Likeliest.Stiffness,
        };
    }

    private static Misses MissesOf(Inspection inspection)
    {
        (ReadingCovariance of, Uncertainty stated) =
            (inspection.Findings.Covariance, inspection.Spec.Uncertainty ?? new());
        JudgedReading[] readings = [.. of.Readings.Select(index => inspection.Findings.Readings[index])];
        return new Misses(
            Array.ConvertAll(readings, MissOf),
            inspection.Request.ReadingUncertainty,
            new([.. of.Readings], [.. of.Gaps], [.. of.Forces], [.. of.Stiffness], [.. of.Fit]),
            new ErrorSizes(stated.GapUncertainty, stated.ForceScatter, stated.StiffnessScatter));
    }
}
