using System.Collections;
using FixtureMesh.Optimizer.Audit;
using Google.Protobuf;

namespace FixtureMesh.Optimizer.DrillPlans;

/// <summary>
/// Whether the record of a plan is the one that is solved again. A plan's steps repeat bit for bit, so every count,
/// name
/// and fault must be the same. Only its figures are allowed the rounding that another version of the solver may have.
/// </summary>
internal static class PlanAgreement
{
    public static bool Holds(object? recorded, object? solved) => (recorded, solved) switch
    {
        (double one, double other) => Math.Abs(one - other) <= Agreement.GapTolerance * Math.Max(1, Math.Abs(other)),
        (IMessage one, IMessage other) => one.Descriptor.Fields.InDeclarationOrder().All(field =>
            (!field.HasPresence || field.Accessor.HasValue(one) == field.Accessor.HasValue(other))
            && Holds(field.Accessor.GetValue(one), field.Accessor.GetValue(other))),
        (IList one, IList other) =>
            one.Count == other.Count && Enumerable.Range(0, one.Count).All(index => Holds(one[index], other[index])),
        _ => Equals(recorded, solved),
    };
}
