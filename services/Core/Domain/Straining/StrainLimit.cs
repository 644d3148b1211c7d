namespace FixtureMesh.Domain;

/// <summary>
/// The largest strain in each part, in microstrain. Where parts have limits of their own, the load is a strain as a
/// multiple of its part's limit.
/// </summary>
/// <param name="Usual">That of a part with none of its own. 0 leaves such a part free.</param>
/// <param name="Own">By the parts' names.</param>
public sealed record StrainLimit(double Usual, ValueList<(string Part, double Most)> Own)
    : LoadLimit(ShopRule.MaxStrain, Own.Count > 0 ? 1 : Usual)
{
    public override Measure Measure => Own.Count > 0 ? Measure.StrainUse : Measure.MaxStrain;

    /// <summary>0 if the part has none.</summary>
    public double Of(string part)
    {
        for (int index = 0; index < Own.Count; index++)
        {
            if (Own[index].Part == part)
                return Own[index].Most;
        }

        return Usual;
    }

    /// <summary>Counts the strain after one step into a layout's measures.</summary>
    /// <param name="use">As a multiple of its part's limit.</param>
    public Measures WithStep(Measures measures, double use) =>
        measures.With(Measure, Math.Max(measures[Measure], use * Most));

    /// <summary>Whether a strain of so many times its part's limit is allowed.</summary>
    public bool AllowsUse(double use) => Allows(use * Most);
}

/// <summary>The largest contact force over its node's area, in MPa.</summary>
public sealed record PressureLimit(double Most) : LoadLimit(ShopRule.MaxPressure, Most)
{
    public override Measure Measure => Measure.MaxPressure;
}

/// <summary>One outer face of one part, each by its index.</summary>
public readonly record struct PartFace(int Part, int Face);
