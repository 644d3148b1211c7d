namespace FixtureMesh.Mechanics.Algebra;

/// <summary>
/// Broyden's second method, for equations F(x) = 0 that are scaled so that the step F(x) would about solve them. It
/// corrects that step by what the earlier steps did.
/// </summary>
internal sealed class Broyden
{
    /// <summary>A step that hardly changed F met a flat stretch, and to learn from it would give a wild one.</summary>
    private const double LeastChange = 0.05;

    private readonly List<(double[] Correction, double[] Change)> _updates = [];
    private (double[] Residual, double[] Step)? _last;

    /// <param name="longest">The step is cut to this length.</param>
    public double[] StepFor(double[] residual, double longest)
    {
        if (_last is (double[] before, double[] taken))
            Learn(before, residual, taken);
        double[] step = Apply(residual);
        double share = Math.Min(1, longest / Math.Sqrt(Vectors.Dot(step, step)));
        step = Array.ConvertAll(step, part => share * part);
        _last = (residual, step);
        return step;
    }

    private void Learn(double[] before, double[] after, double[] taken)
    {
        double[] change = [.. before.Zip(after, (was, now) => was - now)];
        double square = Vectors.Dot(change, change);
        if (square > LeastChange * LeastChange * Vectors.Dot(before, before))
            _updates.Add(([.. taken.Zip(Apply(change), (real, expected) => (real - expected) / square)], change));
    }

    private double[] Apply(double[] residual)
    {
        double[] step = [.. residual];
        foreach ((double[] correction, double[] change) in _updates)
        {
            double weight = Vectors.Dot(change, residual);
            for (int i = 0; i < step.Length; i++)
                step[i] += weight * correction[i];
        }

        return step;
    }
}
