using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Wire;

namespace FixtureMesh.ContactSolver;

/// <summary>Puts one sample's measures in the joint's own names.</summary>
internal static class SampleResults
{
    public static V1.SampleResult Of(LoadedModel model, Criterion criterion, int sample, SampleMeasures found) => new()
    {
        Sample = sample,
        Measures = found.Measures.ToWire(),
        Worst = found.Widest is { } widest ? WorstOf(model, sample, widest) : null,
        OverTolerance = !criterion.Objective.Gap.IsClosedIn(found.Measures),
        OverForceLimit = criterion.Limits.ViolationIn(found.Measures) is not null,

        // There is no widest gap if no hole is left to drill.
        Passes = found.Widest is not null && Judge.PassesAlone(criterion, found.Measures),
    };

    private static V1.WorstGap WorstOf(LoadedModel model, int sample, WidestGap widest)
    {
        V1.Joint joint = model.Stored.Joint;
        V1.Interface? face = widest.Point is { } point
            ? model.Stack.Interfaces.First(each => (each.Upper, each.Lower) == (point.Upper, point.Lower))
            : null;
        return WorstGaps.At(joint, widest.Node, face, joint.Samples[sample], widest.Gap);
    }
}
