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
        if (!CanBeDense(joint))
            return joint.ToPartition();

        Joint[] recipes = SparseRecipes();
        bool hasLargeDensePart =
            joint.Parts.Any(part => IsDense(part) && joint.NodesOf(part).Count > MostCompressedNodes);
        if (new JointStack(joint).ContactPoints <= MostDensePoints || recipes.Length == 0 || hasLargeDensePart)
            return null;

        // A joint that the store has reduced before keeps its form, and so its id.
        Partition partition = joint.ToPartition();
        bool isKnownAsDense =
            recipes.All(recipe => (reductions.Find(recipe) ?? reductions.FindUnchecked(recipe)) is not null);
        return reductions.WereHierarchies(recipes, partition) || !isKnownAsDense ? partition : null;
    }

    /// <summary>Records a choice that has worked. Other joints may later reduce the same parts densely.</summary>
    public void Keep(Partition? chosen)
    {
        if (chosen is not null && CanBeDense(joint))
            reductions.RememberAsHierarchies(SparseRecipes(), chosen);
    }

    private Joint[] SparseRecipes() =>
    [
        .. joint.Parts.Where(part => !part.Rigid && !IsDense(part))
            .Select(part => Reductions.RecipeOf(part, joint.NodesOf(part))),
    ];
}
