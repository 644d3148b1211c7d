namespace FixtureMesh.Domain;

/// <summary>A drill pushes the bottom part away at each free hole in turn.</summary>
/// <param name="Thrust">In N, at the holes that have no thrust of their own.</param>
public sealed record Drill(double Thrust) : LoadCase
{
    /// <summary>The force, in N, with which a pressure foot pushes the top part down at the same hole.</summary>
    public double Foot { get; init; }

    /// <summary>The widest gap at a free hole while that hole is drilled.</summary>
    public static GapKind UnderTheDrill { get; } = new(Measure.MaxDrillingGap, Measure.DrillingFailureRate);

    public override GapKind Gap => UnderTheDrill;
}

/// <summary>Makes the largest gap under the drill as small as it can be. The tolerance applies to that gap.</summary>
internal sealed class DrillingGap() : GapObjective(nameof(DrillingGap), Drill.UnderTheDrill);
