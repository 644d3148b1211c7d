namespace FixtureMesh.Domain;

/// <summary>
/// The shop's way of shimming. The fasteners first pull with a light check force. A shim fills each gap that is then
/// over the tolerance, and after that they pull with their full force.
/// </summary>
/// <param name="CheckForce">In N. A fastener whose own force is less pulls with that. 0 leaves it to a search.</param>
public sealed record Shimming(double CheckForce)
{
    public bool IsLeftToSearch => CheckForce == 0;
}

/// <summary>The largest sum of the check forces in any stretch of the joint, in N per mm of its length.</summary>
public sealed record PullUpLimit(double Most) : LoadLimit(ShopRule.MaxPullUp, Most)
{
    /// <summary>The length of a stretch, in mm.</summary>
    public const double Stretch = 300;

    public override Measure Measure => Measure.PullUp;
}
