using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.Wording;

/// <summary>
/// Spells out the violations in a copy of some part of a run's history. An event stores only a merit, and no reader
/// should have to know its scale.
/// </summary>
public sealed class ViolationViews(RunSpec? spec)
{
    private readonly Domain.LoadLimits _limits = (spec?.Criterion).ToUncheckedCriterion().Limits;

    /// <summary>Null for the merit of a layout that keeps the limits.</summary>
    public Violation? At(double merit) => _limits.ViolationAt(merit) is { } violation
        ? new Violation(violation.ToWire()) { Text = MeasureText.Of(violation) }
        : null;

    public CurvePoint Of(CurvePoint point) => new(point) { Violation = At(point.Value) };

    public Progress Of(Progress progress)
    {
        Progress shown = progress.Clone();
        shown.Best?.Violation = At(shown.Best.Value);
        foreach (CurvePoint point in shown.Curve)
            point.Violation = At(point.Value);
        return shown;
    }

    public RunEvent Of(RunEvent happened)
    {
        var shown = new RunEvent(happened) { Progress = happened.Progress is null ? null : Of(happened.Progress) };
        if (shown.Iteration is not { } iteration)
            return shown;
        iteration.ThresholdViolation = At(iteration.Threshold);
        iteration.BaseViolation = At(iteration.BaseValue);
        foreach (Candidate tried in iteration.Candidates)
            tried.Violation = At(tried.Value);
        return shown;
    }

    public TraceHoleResponse Of(TraceHoleResponse entry) =>
        new(entry) { ViolationBefore = At(entry.ValueBefore), ViolationAfter = At(entry.ValueAfter) };
}
