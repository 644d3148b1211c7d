using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Uncertain;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>Says what readings show of the model itself.</summary>
public static class ReadingScales
{
    /// <summary>A covariance grows with the square of its readings, and is stored.</summary>
    private const int MostInCovariance = 30;

    private const int CovarianceDraws = 16;

    /// <summary>A source that a run left out is tried at this modest size, in mm or as a share.</summary>
    private const double UsualGapError = 0.02, UsualScatter = 0.1;

    public static async Task<Weighing> WeighAsync(
        this DrawScorer scorer, Draws draws, IEnumerable<int> sound, CancellationToken cancellation)
    {
        Posterior posterior = await scorer.PosteriorOfAsync(draws).WaitAsync(cancellation);
        Weighing Weigh() => new FaultSearch(GaugingOf(scorer, draws, draws.Uncertainty), posterior, sound).Run();
        return await scorer.Solver.Threads.RunAsync(Weigh, cancellation);
    }

    /// <summary>It depends on the places of the readings, and not on what was read.</summary>
    public static Task<ReadingCovariance> CovarianceAsync(
        this DrawScorer scorer, Draws draws, CancellationToken cancellation)
    {
        static double Or(double stated, double usual) => stated > 0 ? stated : usual;
        Uncertainty tried = draws.Uncertainty with
        {
            Gap = Or(draws.Uncertainty.Gap, UsualGapError),
            Force = Or(draws.Uncertainty.Force, UsualScatter),
            Stiffness = Or(draws.Uncertainty.Stiffness, UsualScatter),
        };
        return scorer.Solver.Threads.RunAsync(() => CovarianceOf(GaugingOf(scorer, draws, tried)), cancellation);
    }

    private static Gauging GaugingOf(DrawScorer scorer, Draws draws, Uncertainty uncertainty) =>
        new(scorer.Solver, scorer.ErrorsOf(uncertainty), draws.FirstSample, draws.Observed);

    private static ReadingCovariance CovarianceOf(Gauging gauging)
    {
        AircraftErrors errors = gauging.Errors;
        var aircraft = new AircraftDraws(errors, new Draws(errors.Uncertainty, long.MinValue, 0, 1));
        var sums = new Sensitivity(gauging, blades: [.. gauging.Readings.Select(_ => 0.0)]);
        gauging.Use(bench =>
        {
            for (int draw = 0; draw < CovarianceDraws; draw++)
                sums.Add(bench, aircraft.NormalsOf(draw));
            return sums;
        });

        var exact = gauging.Readings.Index().Where(at => at.Item.Bound == Bound.None);
        int[] kept = [.. exact.Select(at => at.Index).Take(MostInCovariance)];
        double[][] rows = Array.ConvertAll(kept, reading => sums.MeanOf(reading, CovarianceDraws));
        Range[] FieldsOf(bool isOfTheFit) =>
            [.. errors.OfFields.Where((_, field) => errors.Fields.All[field].IsOfTheFit == isOfTheFit)];
        return new ReadingCovariance(
            kept,
            Gaps: Packed(rows, FieldsOf(isOfTheFit: false), errors.Uncertainty.Gap),
            Forces: Packed(rows, [errors.OfForces], errors.Uncertainty.Force),
            Stiffness: Packed(rows, [AircraftErrors.OfStiffness], errors.Uncertainty.Stiffness),
            Fit: errors.Uncertainty.HasFitError ? Packed(rows, FieldsOf(isOfTheFit: true), unit: 1) : []);
    }

    private static double[] Packed(double[][] rows, Range[] normals, double unit) =>
    [
        .. from row in rows.Index()
        from other in rows.Take(row.Index + 1)
        select normals.Sum(own => Vectors.Dot(row.Item.AsSpan(own), other.AsSpan(own))) / (unit * unit),
    ];
}
