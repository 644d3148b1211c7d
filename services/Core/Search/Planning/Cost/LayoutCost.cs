using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Planning;

/// <summary>
/// What it costs to score one layout: contact points × samples × states. A state is one contact problem in
/// one sample, such as after a step or under the drill at one hole. Nothing is in seconds, so that a run repeats.
/// </summary>
internal sealed class LayoutCost(SearchRequest request)
{
    /// <summary>Up to this many contact points, a layout is charged no more than in proportion to them.</summary>
    public const int MostUnpenalizedPoints = 410;

    /// <summary>In rows × samples × extra states.</summary>
    private const long MostQuickExtraWork = 300_000;

    public int Points { get; } = request.Joint.Points.Length;

    public int Nodes { get; } = request.Joint.Nodes.Length;

    /// <summary>The contact points, and the springs of elastic fasteners.</summary>
    public int Rows { get; } = request.Joint.Rows;

    public int Samples { get; } = request.Samples.Count;

    /// <summary>Whether a layout is fastened step by step, each step being a state.</summary>
    public bool HasSteps { get; } = request.Joint.Fasteners.HasOrder;

    public ExtraStates Extra { get; } = ExtraStates.Of(request);

    public bool HasExtraStates => Extra != ExtraStates.None;

    /// <summary>The most states that a layout has in one sample.</summary>
    public int States => (HasSteps ? Math.Max(1, MostSteps) : 1) + Extra.Whole;

    /// <summary>A candidate stops at its first bad sample, so it costs far less than in proportion to them.</summary>
    public double SampleFactor => Math.Sqrt(Samples);

    /// <summary>Whether the samples are hard draws. A poor candidate fails the first of those that is solved.</summary>
    public bool HasHardDraws { get; } = request.Scenario is not null;

    /// <summary>Beyond <see cref="MostUnpenalizedPoints"/>, a layout is charged by the square of the points.</summary>
    public double SizePenalty
    {
        get
        {
            double excess = Math.Max(1, (double)Points / MostUnpenalizedPoints);
            return excess * excess;
        }
    }

    /// <summary>The time of one solve grows with about points^1.5.</summary>
    public double SolveWork => Points * Math.Sqrt(Points);

    /// <summary>Whether the extra states leave time to score thousands of layouts to the end.</summary>
    public bool AllowsManyWholeLayouts => (long)Rows * Samples * Extra.Whole <= MostQuickExtraWork;

    /// <summary>Whether one layout takes as long to solve as many patches take to search.</summary>
    public bool DwarfsPatches => Rows >= LargeJoint.Points && Samples > 1 && !HasExtraStates;

    private int MostSteps => request.MostSteps ?? (request.SeeksFewest ? request.MostFasteners : request.Fasteners);
}
