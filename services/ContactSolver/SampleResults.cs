using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Mechanics.Joints;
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
        Worst = criterion.MinimizesDrillingGap ? UnderTheDrill(model, sample, found) : AtRest(model, sample, found),
        OverTolerance = found.Measures.FailureRate > 0,
        OverForceLimit = criterion.IsTooHard(found.Measures.HardestPress),
    };

    private static V1.WorstGap AtRest(LoadedModel model, int sample, SampleMeasures found)
    {
        V1.Joint joint = model.Stored.Joint;
        ContactPoint point = model.Shape.Points[found.WorstPoint];
        V1.Interface face =
            model.Stack.Interfaces.First(each => (each.Upper, each.Lower) == (point.Upper, point.Lower));
        return V1.WorstGaps.At(joint, point.Node, face, joint.Samples[sample], found.Measures.MaxGap);
    }

    private static V1.WorstGap? UnderTheDrill(LoadedModel model, int sample, SampleMeasures found)
    {
        V1.Joint joint = model.Stored.Joint;
        return found is { WorstHole: int hole, Measures.MaxDrillingGap: double gap }
            ? V1.WorstGaps.At(joint, joint.Holes[hole].Node, null, joint.Samples[sample], gap)
            : null;
    }
}
