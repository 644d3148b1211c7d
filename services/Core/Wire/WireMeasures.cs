using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Drilling;
using FixtureMesh.Mechanics.Fastening;

namespace FixtureMesh.Wire;

/// <summary>Converts what the solver finds.</summary>
public static class WireMeasures
{
    /// <summary>The field of each measure that not every layout has.</summary>
    private static readonly Field[] Optional =
    [
        new(
            Measure.MaxDrillingGap,
            wire => wire.HasMaxDrillingGap ? wire.MaxDrillingGap : null,
            (wire, figure) => wire.MaxDrillingGap = figure),
        new(
            Measure.DrillingFailureRate,
            wire => wire.HasDrillingFailureRate ? wire.DrillingFailureRate : null,
            (wire, figure) => wire.DrillingFailureRate = figure),
        new(
            Measure.PeakContactForce,
            wire => wire.HasPeakContactForce ? wire.PeakContactForce : null,
            (wire, figure) => wire.PeakContactForce = figure),
        new(
            Measure.MaxStrain,
            wire => wire.HasMaxStrain ? wire.MaxStrain : null,
            (wire, figure) => wire.MaxStrain = figure),
        new(
            Measure.StrainUse,
            wire => wire.HasStrainUse ? wire.StrainUse : null,
            (wire, figure) => wire.StrainUse = figure),
        new(
            Measure.MaxPressure,
            wire => wire.HasMaxPressure ? wire.MaxPressure : null,
            (wire, figure) => wire.MaxPressure = figure),
        new(
            Measure.CheckForce,
            wire => wire.HasCheckForce ? wire.CheckForce : null,
            (wire, figure) => wire.CheckForce = figure),
        new(
            Measure.ShimShare,
            wire => wire.HasShimShare ? wire.ShimShare : null,
            (wire, figure) => wire.ShimShare = figure),
        new(
            Measure.MaxShim,
            wire => wire.HasMaxShim ? wire.MaxShim : null,
            (wire, figure) => wire.MaxShim = figure),
        new(
            Measure.ShimRate,
            wire => wire.HasShimRate ? wire.ShimRate : null,
            (wire, figure) => wire.ShimRate = figure),
        new(
            Measure.PullUp,
            wire => wire.HasPullUp ? wire.PullUp : null,
            (wire, figure) => wire.PullUp = figure),
    ];

    public static V1.Measures ToWire(this Measures measures)
    {
        var wire = new V1.Measures
        {
            MaxGap = measures.MaxGap,
            DefectProbability = measures.DefectProbability,
            AssemblyFailureRate = measures.AssemblyFailureRate,
            MaxContactForce = measures.MaxContactForce,
        };
        foreach (Field field in measures.AreBasic ? [] : Optional)
        {
            if (measures.Has(field.Measure))
                field.Write(wire, measures[field.Measure]);
        }

        return wire;
    }

    /// <summary>A message that is absent has no measures, and so meets no target.</summary>
    public static Measures ToMeasures(this V1.Measures? wire)
    {
        if (wire is null)
            return default;
        var measures =
            new Measures(wire.MaxGap, wire.DefectProbability, wire.AssemblyFailureRate, wire.MaxContactForce);
        foreach (Field field in Optional)
        {
            if (field.Read(wire) is double figure)
                measures = measures.With(field.Measure, figure);
        }

        return measures;
    }

    /// <summary>The API's value is the merit, as it was released.</summary>
    public static V1.Score ToWire(this Score score)
    {
        var wire = new V1.Score
        {
            Value = score.Merit,
            Guide = score.Guide,
            Measures = score.Measures.ToWire(),
            Solves = score.Solves,
            Abandoned = score.IsAbandoned,
        };
        if (score.Violation is { } violation)
            (wire.Violation, wire.ObjectiveValue) = (violation.ToWire(), score.Value);
        return wire;
    }

    /// <summary>A solver of release 1.1 gives only the merit, so the violation is found from the measures.</summary>
    public static Score ToScore(this V1.Score wire, Criterion criterion)
    {
        Measures measures = wire.Measures.ToMeasures();
        Violation? violation =
            wire.Abandoned ? criterion.Limits.ViolationSoFarIn(measures) : criterion.Limits.ViolationIn(measures);
        double ValueBehindViolation() =>
            wire.HasObjectiveValue ? wire.ObjectiveValue : measures[criterion.Objective.Measure];
        double value = violation is null ? wire.Value : ValueBehindViolation();
        return new Score(violation, value, wire.Guide, measures, wire.Solves, wire.Abandoned);
    }

    public static V1.Violation ToWire(this Violation violation) =>
        new() { Measure = violation.Limit.Measure.Name, Load = violation.Load, Limit = violation.Limit.Most };

    public static V1.DrilledHole ToWire(this DrilledHole hole) => new()
    {
        Hole = hole.Hole,
        Thrust = hole.Thrust,
        Gap = hole.Gap,
        WorstSample = hole.WorstSample,
        ShareOverTolerance = hole.ShareOverTolerance,
    };

    public static DrilledHole ToDrilledHole(this V1.DrilledHole hole) =>
        new(hole.Hole, hole.Thrust, hole.Gap, hole.WorstSample, hole.ShareOverTolerance);

    public static V1.SolveSequenceResponse ToWire(this StepResult step, IEnumerable<int> slack)
    {
        var wire = new V1.SolveSequenceResponse
        {
            Hole = step.Hole,
            MaxGap = step.MaxGap,
            MaxContactForce = step.MaxContactForce,
            Forces = { step.Forces },
            Slack = { slack },
        };
        if (step.MaxPressure is double pressure)
            wire.MaxPressure = pressure;
        if (step.MaxStrain is double strain)
            wire.MaxStrain = strain;
        return wire;
    }

    private sealed record Field(Measure Measure, Func<V1.Measures, double?> Read, Action<V1.Measures, double> Write);
}
