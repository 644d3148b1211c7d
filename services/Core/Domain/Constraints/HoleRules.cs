namespace FixtureMesh.Domain;

/// <summary>A constraint on which holes are fastened. It needs no solve.</summary>
public abstract record HoleRule(ShopRule Rule) : Constraint(Rule)
{
    /// <summary>The holes at fault, or none if the layout keeps the rule.</summary>
    public abstract int[] HolesAtFaultIn(Layout layout);
}

/// <summary>The holes at which a layout breaks a rule.</summary>
public sealed record Breach(HoleRule Rule, IReadOnlyList<int> Holes);

public sealed record RequiredHoles(Layout Holes) : HoleRule(ShopRule.Required)
{
    public override int[] HolesAtFaultIn(Layout layout) => [.. Holes.Holes.Where(hole => !layout.Contains(hole))];
}

/// <summary>Fasteners that stand in the joint already. Where the order counts, their steps come first.</summary>
public sealed record FastenersInPlace(Layout Steps) : HoleRule(ShopRule.Required)
{
    public override int[] HolesAtFaultIn(Layout layout) => Steps is Sequence
        ? [.. Steps.Steps.Where((hole, step) => step >= layout.Steps.Count || layout.Steps[step] != hole).Distinct()]
        : [.. Steps.Holes.Where(hole => !layout.Contains(hole))];
}

public sealed record ForbiddenHoles(Layout Holes) : HoleRule(ShopRule.Forbidden)
{
    public override int[] HolesAtFaultIn(Layout layout) => [.. layout.Holes.Where(Holes.Contains)];
}

/// <param name="Spacing">The least distance between two fasteners, in mm.</param>
/// <param name="DistanceBetween">Of two holes, in space.</param>
public sealed record MinSpacing(double Spacing, Func<int, int, double> DistanceBetween) : HoleRule(ShopRule.MinSpacing)
{
    /// <summary>Holes exactly the spacing apart are not too close, whatever rounding their coordinates have.</summary>
    public static bool IsTooClose(double distance, double spacing) => distance < spacing - 1e-6;

    /// <summary>The first pair that is too close.</summary>
    public override int[] HolesAtFaultIn(Layout layout)
    {
        IReadOnlyList<int> holes = layout.Holes;
        for (int first = 0; first < holes.Count; first++)
        {
            for (int second = first + 1; second < holes.Count; second++)
            {
                if (IsTooClose(DistanceBetween(holes[first], holes[second]), Spacing))
                    return [holes[first], holes[second]];
            }
        }

        return [];
    }
}
