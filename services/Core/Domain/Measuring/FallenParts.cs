namespace FixtureMesh.Domain;

/// <summary>A floating part falls away if its fasteners cannot balance its loads, or the drill's thrust.</summary>
public static class FallenParts
{
    /// <summary>
    /// The gap, in mm, that such a part is said to leave. No gap of a joint with floating parts is wider.
    /// </summary>
    public const double Gap = 1000;
}
