using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>
/// One layout's solution for one gap sample, by contact point, then by spring, and last by rigid motion.
/// </summary>
public sealed record ContactField(double[] Gaps, double[] ContactForces)
{
    /// <summary>The factor by which its forces exceed the true ones. It is 1 unless the sample is a draw.</summary>
    public double Softness { get; private init; } = 1;

    private bool HasTrueForces { get; init; } = true;

    /// <summary>By hole, the factor on its fastener's force.</summary>
    internal Func<int, double> StrengthOf { get; private init; } = _ => 1;

    public double TrueForceAt(int point) => HasTrueForces ? ContactForces[point] / Softness : 0;

    /// <summary>By point: the force of the layout's fastener there, less the contact force.</summary>
    public double[] ClosingForces(JointShape shape, Layout layout)
    {
        double[] closing = Array.ConvertAll(ContactForces[..shape.Points.Length], force => -force);
        foreach (int hole in layout.Holes)
        {
            foreach ((int point, double share) in shape.Holes[hole].Foot)
                closing[point] += share * FastenerForce(shape, layout, hole);
        }

        return closing;
    }

    internal double FastenerForce(JointShape shape, Layout layout, int hole) =>
        shape.Fasteners.ForceAt(hole, shape, layout, this);

    internal static ContactField Of(ContactState state)
    {
        // What remains below zero, or of a touching point's gap, is within the solver's tolerance.
        int points = state.Condition.Structure.Points;
        (ContactCondition condition, int sample) = (state.Condition, state.Sample);
        var field = new ContactField(new double[points], new double[points])
        {
            Softness = condition.SoftnessOf(sample),
            HasTrueForces = condition.HasTrueForcesIn(sample),
            StrengthOf = hole => condition.StrengthOf(sample, hole),
        };
        ReadOnlySpan<double> gaps = state.Gaps;
        for (int point = 0; point < points; point++)
            field.Gaps[point] = Math.Clamp(gaps[point], 0, state.Condition.Shape.WidestGap);
        for (int slot = 0; slot < state.Count; slot++)
        {
            field.Gaps[state.Touching[slot]] = 0;
            bool isForce = state.Touching[slot] < state.Condition.Structure.Contacts;
            field.ContactForces[state.Touching[slot]] = isForce ? Math.Max(state.Forces[slot], 0) : state.Forces[slot];
        }

        return field;
    }
}
