using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using MathNet.Numerics.Distributions;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>
/// Moves one draw z₀ by as little as makes it agree with the readings y, to which it adds errors e of its own gauge:
/// <code>
///   z = z₀ + Jᵀ c,   y + e − h(z) − σ² c = 0
/// </code>
/// That is randomized maximum likelihood (Kitanidis, 1995; Oliver, He and Reynolds, 1996). It samples Bayes's posterior
/// exactly if h is linear. Each round solves the true contact problem for h. A reading that is only a limit does
/// nothing to a draw that keeps it. A draw that breaks it gets a gap drawn anew from those that keep it.
/// </summary>
internal sealed class DrawFit
{
    private const int MostRounds = 16;

    /// <summary>In units of a reading's error.</summary>
    private const double CloseEnough = 0.3;

    /// <summary>In standard deviations of the aircraft: no later round moves further.</summary>
    private const double LongestStep = 3;

    private readonly LinearReadings _linear;
    private readonly SeededRandom _gauge;
    private readonly double[] _targets, _coefficients;

    /// <summary>The readings that have a gap to reach, in the order of the factor's rows.</summary>
    private readonly List<int> _held;

    private GrowingCholesky _factor;

    /// <param name="factor">That of the readings that are no limits.</param>
    public DrawFit(LinearReadings linear, int[] exact, GrowingCholesky factor, SeededRandom gauge)
    {
        (_linear, _held, _factor, _gauge) = (linear, [.. exact], factor, gauge);
        _targets = Array.ConvertAll(linear.Readings, reading => reading.Gap + reading.Uncertainty * gauge.Normal());
        _coefficients = new double[_targets.Length];
    }

    /// <summary>Returns c, the gaps that it gives, and the widest miss in units of a reading's error.</summary>
    public (double[] Coefficients, double[] Gaps, double Miss) Run(double[] drawn, Gauging.Bench bench)
    {
        Move(_factor.Whiten(ResidualsAt(_linear.At(drawn))));
        (double[] Coefficients, double[] Gaps, double Miss) best = ([], [], double.PositiveInfinity);
        var broyden = new Broyden();
        for (int round = 0; round < MostRounds && best.Miss > CloseEnough; round++)
        {
            double[] gaps = bench.Read(_linear.Shifted(drawn, _coefficients));
            if (HoldBrokenLimits(gaps))
                (broyden, best.Miss) = (new Broyden(), double.PositiveInfinity);
            double[] residuals = ResidualsAt(gaps);
            double miss = _held.Select((reading, row) => Math.Abs(residuals[row]) / ErrorOf(reading)).Append(0).Max();
            if (miss < best.Miss)
                best = ([.. _coefficients], gaps, miss);
            Move(broyden.StepFor(_factor.Whiten(residuals), LongestStep));
        }

        return best;
    }

    private double ErrorOf(int reading) => _linear.Readings[reading].Uncertainty;

    private double NoiseOf(int reading) => ErrorOf(reading) * ErrorOf(reading);

    private double[] ResidualsAt(double[] gaps) => [.. _held.Select(reading => ResidualOf(reading, gaps[reading]))];

    /// <summary>A closed gap has reached any target below 0.</summary>
    private double ResidualOf(int reading, double gap)
    {
        double residual = _targets[reading] - gap - NoiseOf(reading) * _coefficients[reading];
        return gap == 0 ? Math.Max(residual, 0) : residual;
    }

    private void Move(double[] whiteStep)
    {
        foreach ((int reading, double step) in _held.Zip(_factor.SolveBack(whiteStep)))
            _coefficients[reading] += step;
    }

    /// <summary>Takes the worst first, since to mend that may mend its neighbours.</summary>
    private bool HoldBrokenLimits(double[] gaps)
    {
        int before = _held.Count;
        while (_held.Count < _targets.Length)
        {
            double[] steps = _factor.SolveBack(_factor.Whiten(ResidualsAt(gaps)));
            double Excess(int reading)
            {
                double change = _held.Select((held, row) => _linear.Covariance[reading][held] * steps[row]).Sum();
                double expected = gaps[reading] + (_held.Count > before ? change : 0);
                bool isBelow = _linear.Readings[reading].Bound == Bound.Below;
                return isBelow ? expected - Math.Max(_targets[reading], 0) : _targets[reading] - expected;
            }

            int worst = Enumerable.Range(0, _targets.Length).Except(_held).MaxBy(Excess);
            if (Excess(worst) <= 0)
                break;
            Hold(worst);
        }

        return _held.Count > before;
    }

    private void Hold(int limit)
    {
        double[] row = _linear.RowFor(limit, NoiseOf(limit), _factor, _held);
        double[] surprises = _factor.Whiten([.. _held.Select(held => _targets[held] - _linear.Offsets[held])]);
        (double mean, double deviation) = (_linear.Offsets[limit] + Vectors.Dot(surprises, row), row[^1]);
        Reading reading = _linear.Readings[limit];
        double side = reading.Bound == Bound.Below ? 1 : -1;
        double shown = mean + side * deviation * NormalBelow(side * (reading.Gap - mean) / deviation);
        _targets[limit] = shown + _targets[limit] - reading.Gap;
        _factor = _factor.With(row);
        _held.Add(limit);
    }

    /// <summary>A standard normal number below a limit. Far out, the tail is exponential.</summary>
    private double NormalBelow(double limit) => limit < -7
        ? limit + Math.Log(_gauge.Uniform()) / -limit
        : Normal.InvCDF(0, 1, _gauge.Uniform() * Normal.CDF(0, 1, limit));
}
