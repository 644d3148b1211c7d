using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Chooses whether a joint's compliances are stored densely or as hierarchies.</summary>
internal sealed class ComplianceForm(Joint joint, Reductions reductions)
{
    /// <summary>Up to this many contact points, a dense M takes at most 0.5 GB, and is quicker to solve with.</summary>
    public const int MostDensePoints = 8000;

    /// <summary>
    /// The digits that a file cuts off have full rank, so only a small dense part is sure to compress.
    /// </summary>
    private const int MostCompressedNodes = Peeling.MostRank;

    public static bool IsDense(Part part) =>
        part.HasComplianceArrayId || part.HasFreeComplianceArrayId || part.HasStiffnessArrayId;

    public static bool CanBeDense(Joint joint)
    {
        var stack = new JointStack(joint);
        int rows = stack.ContactPoints + (joint.IsElastic() ? joint.Holes.Count : 0);
        bool IsSmall(Part part, int index) => part.Rigid || stack.NodesOf(index).Length <= Limits.DenseNodes;
        return !joint.HasHierarchies() && rows <= Limits.DensePoints && joint.Parts.Select(IsSmall).All(small => small);
    }

    /// <summary>Returns how to cut the hierarchies, or null for dense compliances.</summary>
    public Partition? Choose()
    {
        var stack = new JointStack(joint);
        if (!CanBeDense(joint))
            return joint.ToPartition();
        (int Index, Part Item)[] sparse =
            [.. joint.Parts.Index().Where(part => !part.Item.Rigid && !IsDense(part.Item))];
        bool hasLargeDensePart =
            joint.Parts.Any(part => IsDense(part) && joint.NodesOf(part).Count > MostCompressedNodes);
        if (stack.ContactPoints <= MostDensePoints || sparse.Length == 0 || hasLargeDensePart)
            return null;

        // A joint that the store has reduced before keeps its form, and so its id.
        Partition partition = joint.ToPartition();
        Joint[] recipes = Array.ConvertAll(sparse, part => Reductions.RecipeOf(part.Item, joint.NodesOf(part.Item)));
        bool isKnownAsHierarchies = sparse.Zip(recipes)
            .All(part => reductions.Find(part.Second, partition.Over(stack.NodesOf(part.First.Index))) is not null);
        bool isKnownAsDense =
            recipes.All(recipe => (reductions.Find(recipe) ?? reductions.FindUnchecked(recipe)) is not null);
        return isKnownAsHierarchies || !isKnownAsDense ? partition : null;
    }
}
