namespace FixtureMesh.Domain;

/// <summary>A place between two parts. Its gap is a weighted sum of those under the upper part at some nodes.</summary>
public sealed record GaugePlace(int UpperPart, ValueList<int> Nodes, ValueList<double> Weights);

/// <summary>Whether a reading is the gap itself, or only a limit to it. Each has the same number in the API.</summary>
public enum Bound
{
    None,
    Below,
    Above,
}

/// <summary>What a gauge showed, in mm.</summary>
/// <param name="Uncertainty">The standard deviation of its own error.</param>
public sealed record Reading(GaugePlace Place, double Gap, Bound Bound, double Uncertainty)
{
    /// <summary>"Below 0.3" leaves it open whether a gap is over 0.2, and "above 0.2" does not.</summary>
    public bool IsOver(Criterion criterion) => Bound switch
    {
        Bound.Below => false,
        Bound.Above => Gap >= criterion.Tolerance - Criterion.GapSlack,
        _ => criterion.IsOpen(Gap),
    };
}

/// <summary>The readings that were taken with one layout in place.</summary>
public sealed record Observation(ValueList<int> Steps, ValueList<Reading> Readings);
