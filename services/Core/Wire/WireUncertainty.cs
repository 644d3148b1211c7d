using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using static FixtureMesh.V1.MeasurementLookups;

namespace FixtureMesh.Wire;

/// <summary>Converts and checks the errors that a target allows for, and the draws that stand for them.</summary>
public static class WireUncertainty
{
    internal const string NeedsErrors =
        "needs an error to allow for: a gap uncertainty, a force scatter or a stiffness scatter";

    public const double DefaultCorrelationLength = 100, DefaultConfidence = 0.95;

    /// <summary>
    /// Fills in a request from its joint, field by field, and then with the defaults. One that is left with no error
    /// has no uncertainty, unless it must switch the joint's off.
    /// </summary>
    public static void CompleteUncertainty(this V1.RunSpec spec, V1.Joint joint, string prefix)
    {
        V1.Uncertainty merged = joint.Uncertainty?.Clone() ?? new();
        if (spec.Uncertainty is { HasGapUncertainty: true, HasGapFromFit: false })
            merged.ClearGapFromFit();
        merged.MergeFrom(spec.Uncertainty ?? new());
        Uncertainty errors = merged.ToUncertainty(prefix + "uncertainty");
        bool hasErrors = errors.Sources.Any();

        // A completed request may be sent again, and then has a length whether it uses one or not.
        double ownLength = (joint.Uncertainty ?? new()).ToUncheckedUncertainty().CorrelationLength;
        Refusal.Unless(
            errors.Gap > 0 || errors.CorrelationLength == ownLength,
            prefix + "uncertainty.correlation_length",
            "needs a gap uncertainty in mm; 'fit' finds a length of its own");
        Refusal.Unless(
            hasErrors || !spec.HasConfidence,
            prefix + "confidence",
            NeedsErrors);
        spec.Uncertainty = hasErrors || joint.Uncertainty is not null ? errors.ToWire() : null;
        if (hasErrors && !spec.HasConfidence)
            spec.Confidence = joint.HasConfidence ? joint.Confidence : DefaultConfidence;
    }

    /// <summary>Null if a completed request allows for no error.</summary>
    public static Assurance? ToUncheckedAssurance(this V1.RunSpec spec) =>
        spec.Uncertainty?.ToUncheckedUncertainty() is { } errors && errors.Sources.Any()
            ? new Assurance(errors, spec.HasConfidence ? spec.Confidence : DefaultConfidence)
            {
                Observed = [.. spec.Observed.Select(prior => (prior.Observation ?? new()).ToUncheckedObservation())],
            }
            : null;

    public static Assurance? ToAssurance(this V1.RunSpec spec, V1.Joint joint, string prefix)
    {
        spec.Uncertainty?.ToUncertainty(prefix + "uncertainty").RequireFitErrorIn(joint, prefix + "uncertainty");
        Assurance? assurance = spec.ToUncheckedAssurance();
        RequireConfidence(assurance?.Confidence ?? DefaultConfidence, prefix + "confidence");
        spec.RequireInspectable(joint, hasErrors: assurance is not null, prefix);
        return assurance;
    }

    public static void RequireConfidence(double confidence, string field) => Refusal.Unless(
        confidence is >= 0.5 and <= 0.999, field, "must be a probability from 0.5 to 0.999, such as 0.95");

    public static Uncertainty ToUncertainty(this V1.Uncertainty given, string field)
    {
        const string Share = "must be a share from 0 to 1, such as 0.1 for 10%";
        Uncertainty errors = given.ToUncheckedUncertainty();
        Refusal.Unless(errors.Gap is >= 0 and <= 10, field + ".gap_uncertainty", "must be from 0 to 10 mm");
        Refusal.Unless(
            errors.CorrelationLength is >= 1 and <= 1e6, field + ".correlation_length", "must be from 1 mm to 1 km");
        Refusal.Unless(errors.Force is >= 0 and <= 1, field + ".force_scatter", Share);
        Refusal.Unless(errors.Stiffness is >= 0 and <= 1, field + ".stiffness_scatter", Share);
        return errors;
    }

    public static V1.Uncertainty ToWire(this Uncertainty errors) => new()
    {
        GapUncertainty = errors.Gap,
        CorrelationLength = errors.CorrelationLength,
        ForceScatter = errors.Force,
        StiffnessScatter = errors.Stiffness,
        GapFromFit = errors.HasFitError,
    };

    public static V1.Draws ToWire(this Draws draws) => new()
    {
        Uncertainty = draws.Uncertainty.ToWire(),
        Seed = draws.Seed,
        FirstSample = draws.FirstSample,
        Samples = draws.Samples,
        Observed = { draws.Observed.Select(WireReadings.ToWire) },
    };

    public static Draws ToDraws(this V1.Draws? draws, V1.Joint joint)
    {
        const string Field = "draws.uncertainty";
        Refusal.Unless(draws?.Uncertainty is not null, Field, "is required");
        bool areSamples = draws is { FirstSample: >= 0, Samples: > 0 }
            && (long)draws.FirstSample + draws.Samples <= joint.Samples.Count;
        Refusal.Unless(areSamples, "draws.samples", $"must be some of the model's {joint.Samples.Count} samples");
        Uncertainty errors = draws.Uncertainty.ToUncertainty(Field);
        errors.RequireFitErrorIn(joint, Field);
        Refusal.Unless(draws.Observed.Count == 0 || draws.Samples == 1, "draws.observed", "must be of one sample");
        return new Draws(errors, draws.Seed, draws.FirstSample, draws.Samples)
        {
            Observed = draws.Observed.ToObservations(joint, "draws.observed"),
        };
    }

    public static V1.ErrorSource ToWire(this ErrorSource? source) => (V1.ErrorSource)(source ?? 0);

    public static ErrorSource? ToSource(this V1.ErrorSource source) =>
        source == V1.ErrorSource.Unspecified ? null : (ErrorSource)source;

    public static Conformance? ToConformance(this V1.Conformance? test) =>
        test is null ? null : new Conformance(test.Count, test.Conforming, test.Low, test.High);

    private static Uncertainty ToUncheckedUncertainty(this V1.Uncertainty given) => new(
        given.GapUncertainty,
        given.HasCorrelationLength ? given.CorrelationLength : DefaultCorrelationLength,
        given.ForceScatter,
        given.StiffnessScatter)
    {
        HasFitError = given.GapFromFit,
    };

    /// <summary>Gaps with no fit have an error too, and to take it for 0 would give too high a probability.</summary>
    private static void RequireFitErrorIn(this Uncertainty errors, V1.Joint joint, string field)
    {
        if (!errors.HasFitError)
            return;
        foreach ((int pair, V1.Interface face) in new V1.JointStack(joint).Interfaces.Index())
        {
            IEnumerable<int> fitted = joint.FitsWithAnError(pair).SelectMany(record => record.SamplesOf());
            if (Enumerable.Range(0, joint.Samples.Count).Except(fitted).ToArray() is not [int sample, ..])
                continue;
            throw Refusal.Invalid(
                field + ".gap_uncertainty",
                $"'fit' needs gaps that were fitted to at least {V1.Limits.LeastPointsForFitError} scattered points, "
                + $"and the model records no such fit for {joint.Samples[sample]} between "
                + $"{V1.JointLookups.NameOf(joint, face)}; give their error in mm instead");
        }
    }
}
