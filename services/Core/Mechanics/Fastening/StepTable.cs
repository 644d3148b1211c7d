using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Fastening;

/// <summary>The joint after one step, over some samples.</summary>
/// <param name="Forces">The least force of each fastener that is in place, in the order of their first steps.</param>
public sealed record StepResult(int Hole, double MaxGap, double MaxContactForce, double[] Forces)
{
    /// <summary>Null unless the strain was read.</summary>
    public double? MaxStrain { get; init; }

    /// <summary>Null unless the pressure was read.</summary>
    public double? MaxPressure { get; init; }
}

/// <summary>Gathers the worst of each step over the samples, from any number of threads.</summary>
public sealed class StepTable
{
    /// <summary>A fastener is slack if it keeps no more than this fraction of its force, which is rounding.</summary>
    public const double SlackFraction = 1e-6;

    /// <summary>The largest gap and loads are the same under any tolerance.</summary>
    private readonly Criterion _atRest;

    private readonly JointShape _shape;
    private readonly StepResult[] _steps;

    /// <param name="asked">Says which loads are read.</param>
    internal StepTable(JointShape shape, IReadOnlyList<int> sequence, Criterion? asked)
    {
        _atRest = new Criterion(Objective.MaxGap, Tolerance: 1)
        {
            ReportsStrain = asked?.ReadsStrain == true,
            Limits = asked?.Limits ?? LoadLimits.None,
        };
        (_shape, Fasteners) = (shape, [.. sequence.Distinct()]);
        HashSet<int> placed = [];
        StepResult Untouched(int hole)
        {
            placed.Add(hole);
            return new StepResult(hole, 0, 0, [.. Enumerable.Repeat(double.PositiveInfinity, placed.Count)]);
        }

        _steps = [.. sequence.Select(Untouched)];
    }

    /// <summary>The holes, in the order of their first steps.</summary>
    public int[] Fasteners { get; }

    public IReadOnlyList<StepResult> Steps => _steps;

    public IEnumerable<int> SlackAfter(StepResult step) =>
        Fasteners.Zip(step.Forces)
            .Where(fastener => fastener.Second <= SlackFraction * _shape.Holes[fastener.First].Force)
            .Select(fastener => fastener.First);

    /// <summary>Solves the steps on one sample.</summary>
    internal StepTable AddSample(Workspace workspace, int sample)
    {
        void AddStep(int step, Func<int, double> forceOf) => Add(step, workspace.Measure(_atRest).Totals, forceOf);
        _shape.Fasteners.TakeSteps(workspace, Array.ConvertAll(_steps, step => step.Hole), sample, AddStep);
        return this;
    }

    /// <summary>A load that was not read is 0 in the totals.</summary>
    private static double? Raised(double? soFar, double load) => load > 0 ? Math.Max(soFar ?? 0, load) : soFar;

    private void Add(int index, in Totals totals, Func<int, double> forceOf)
    {
        lock (_steps)
        {
            StepResult step = _steps[index];
            for (int i = 0; i < step.Forces.Length; i++)
                step.Forces[i] = Math.Min(step.Forces[i], Math.Max(forceOf(Fasteners[i]), 0));
            _steps[index] = step with
            {
                MaxGap = Math.Max(step.MaxGap, totals[Measure.MaxGap]),
                MaxContactForce = Math.Max(step.MaxContactForce, totals[Measure.MaxContactForce]),
                MaxStrain = Raised(step.MaxStrain, totals[Measure.MaxStrain]),
                MaxPressure = Raised(step.MaxPressure, totals[Measure.MaxPressure]),
            };
        }
    }
}
