namespace FixtureMesh.Domain;

/// <summary>The largest contact force at one node, in N. It holds after every step of a sequence.</summary>
public sealed record ContactForceLimit(double Most) : LoadLimit(ShopRule.MaxContactForce, Most)
{
    public override Measure Measure => Measure.MaxContactForce;

    public override double LoadIn(in Measures measures) => measures.Has(Measure.PeakContactForce)
        ? Math.Max(measures.MaxContactForce, measures[Measure.PeakContactForce])
        : measures.MaxContactForce;
}
