using FixtureMesh.Domain;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>
/// What is known of a hole that is yet to be drilled. For a fastened one, it is with that fastener out.
/// </summary>
/// <param name="Excess">As <see cref="PlanTask.ExcessOf"/> gave it when the hole was last tried.</param>
/// <param name="Aircraft">The one on which it was worst.</param>
internal readonly record struct Outlook(float Excess, int Aircraft);

/// <summary>One of the plans that a beam follows.</summary>
/// <param name="Steps">
/// What it adds to its parent: first the changes of fasteners, then the holes that it drills.
/// </param>
/// <param name="Outlooks">By hole.</param>
internal sealed record Draft(Draft? Parent, PlanStep[] Steps, HoleStates Holes, Clamping[] Aircraft, Outlook[] Outlooks)
{
    /// <summary>The holes that it has fastened although they did not exist.</summary>
    public int[] NewPilots { get; init; } = [];

    /// <summary>The holes that it has drilled, and the required ones that it has fastened after that.</summary>
    public int Achieved { get; init; }

    /// <summary>The same in weights, with some credit for the holes that are nearly safe.</summary>
    public double Promise { get; init; }

    /// <summary>The hole that its next fastener is to serve. Null if there is nothing left to do.</summary>
    public int? Aim { get; init; }

    /// <summary>Whether only its own fastener keeps a hole from being drilled.</summary>
    public bool CanLift(int hole) => Holes.AwaitsDrill(hole) && Holes.IsFastened(hole) && Outlooks[hole].Excess <= 0;

    /// <summary>Whether a hole needs more than a removal to be finished.</summary>
    public bool Misses(int hole) => Holes.IsUnfinished(hole) && !CanLift(hole);

    /// <summary>It and its ancestors, the oldest first.</summary>
    public Stack<Draft> Lineage()
    {
        Stack<Draft> lineage = [];
        for (Draft? draft = this; draft is not null; draft = draft.Parent)
            lineage.Push(draft);
        return lineage;
    }
}
