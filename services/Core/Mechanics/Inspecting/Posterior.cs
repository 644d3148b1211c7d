using System.Collections.Concurrent;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Uncertain;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>
/// The aircraft that some readings leave possible. To weight fixed draws would leave none after many precise readings,
/// so each draw is moved to the readings: see <see cref="DrawFit"/>. The direction of that move is learnt first, from a
/// few draws that are themselves moved, in rounds. Records are verified by drawing again, so a change here needs a new
/// format version.
/// </summary>
internal sealed class Posterior
{
    private const int Rounds = 3, DrawsPerRound = 16, LastDraws = 32;

    /// <summary>
    /// In units of its error. A smaller reading may be of a closed gap, and only says that it is narrow.
    /// </summary>
    private const double Closed = 1.5;

    /// <summary>In the same units. A draw that misses a reading by more has not reached it.</summary>
    private const double Reached = 3;

    private const int MostKeptCoefficients = 1 << 21;

    private readonly Gauging _gauging;
    private readonly GrowingCholesky _factor;
    private readonly ConcurrentDictionary<(long Seed, int Draw), double[]> _coefficients = [];

    private Posterior(Gauging gauging, LinearReadings linear)
    {
        (_gauging, Linear) = (gauging, linear);
        _factor = linear.FactorOf(linear.Exact, reading => Math.Pow(linear.Readings[reading].Uncertainty, 2));
    }

    public LinearReadings Linear { get; }

    /// <summary>The share of some draws that could be moved to the readings.</summary>
    public double ShareReached { get; private init; }

    public static Posterior Of(Gauging gauging) => gauging.Use(bench =>
    {
        Reading[] readings = [.. gauging.Readings.Select(AsWeighed)];
        var own = new AircraftDraws(gauging.Errors, new Draws(gauging.Errors.Uncertainty, long.MinValue, 0, 1));
        Moved[] aircraft =
            [.. Enumerable.Range(0, DrawsPerRound).Select(own.NormalsOf).Select(z => new Moved(z, bench.Read(z), 0))];
        double[][] flat = Array.ConvertAll(readings, _ => new double[gauging.Errors.Normals]);
        var linear = new LinearReadings(readings, flat, readings.Length - gauging.Observed[^1].Readings.Count);
        for (int round = 1; round <= Rounds; round++)
        {
            var learnt = new Posterior(gauging, linear = Relearnt(linear, aircraft, gauging, bench));
            IEnumerable<int> draws = Enumerable.Range(0, round < Rounds ? DrawsPerRound : LastDraws);
            aircraft = [.. draws.Select(draw => learnt.Move(own, draw, bench))];
        }

        return new Posterior(gauging, Through(linear, aircraft))
        {
            ShareReached = aircraft.Average(each => each.Miss <= Reached ? 1 : 0),
        };
    });

    public double[][] NormalsOf(Draws draws, int[] numbers)
    {
        var aircraft = new AircraftDraws(_gauging.Errors, draws);
        if ((long)_coefficients.Count * Linear.Readings.Length > MostKeptCoefficients)
            _coefficients.Clear();
        double[] Moved(int draw, Gauging.Bench bench)
        {
            double[] drawn = aircraft.NormalsOf(draw);
            double[] Fit((long, int) _) => FitOf(aircraft, draw).Run(drawn, bench).Coefficients;
            return Linear.Shifted(drawn, _coefficients.GetOrAdd((draws.Seed, draw), Fit));
        }

        return _gauging.Use(bench => Array.ConvertAll(numbers, draw => Moved(draw, bench)));
    }

    private static Reading AsWeighed(Reading reading) =>
        reading.Bound != Bound.Above && reading.Gap <= Closed * reading.Uncertainty
            ? reading with { Bound = Bound.Below, Gap = Closed * reading.Uncertainty }
            : reading;

    /// <summary>A reading whose place is closed on all these aircraft keeps the slopes that it had.</summary>
    private static LinearReadings Relearnt(LinearReadings old, Moved[] aircraft, Gauging gauging, Gauging.Bench bench)
    {
        static double BladeOf(Reading read) => read.Bound == Bound.Below ? 0 : read.Gap - Reached * read.Uncertainty;
        var sums = new Sensitivity(gauging, Array.ConvertAll(old.Readings, BladeOf));
        Array.ForEach(aircraft, each => sums.Add(bench, each.Normals));
        double[] SlopesOf(int open, int reading) => open > 0 ? sums.MeanOf(reading, open) : old.Slopes[reading];
        return Through(new LinearReadings(old.Readings, [.. sums.Open.Select(SlopesOf)], old.Earlier), aircraft);
    }

    private static LinearReadings Through(LinearReadings linear, Moved[] aircraft) =>
        linear.Through(Array.ConvertAll(aircraft, each => (each.Normals, each.Gaps)));

    private DrawFit FitOf(AircraftDraws aircraft, int draw) =>
        new(Linear, Linear.Exact, _factor, aircraft.GaugeOf(draw));

    private Moved Move(AircraftDraws aircraft, int draw, Gauging.Bench bench)
    {
        double[] drawn = aircraft.NormalsOf(draw);
        (double[] coefficients, double[] gaps, double miss) = FitOf(aircraft, draw).Run(drawn, bench);
        return new Moved(Linear.Shifted(drawn, coefficients), gaps, miss);
    }

    private sealed record Moved(double[] Normals, double[] Gaps, double Miss);
}
