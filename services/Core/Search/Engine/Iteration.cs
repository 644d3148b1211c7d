using FixtureMesh.Domain;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Engine;

/// <summary>What the history keeps of a candidate, and so all that a method may know of it.</summary>
/// <param name="Guide">0 unless the proposal was guided.</param>
/// <param name="Handicap">What the method added to the merit.</param>
public readonly record struct Trial(Move Move, double Merit, double Guide, double Handicap, bool IsAbandoned);

/// <summary>The best layout so far that answers the request, and the iteration that found it.</summary>
public sealed record BestLayout(Layout Layout, double Merit, Measures Measures, long Iteration);

/// <summary>The best that was found with one number of fasteners.</summary>
public sealed record CurvePoint(int Fasteners, double Merit, Measures Measures, long Iteration);

/// <summary>The sum of a search's iterations.</summary>
public sealed record Progress(long Iterations, long Solves, TimeSpan Elapsed, BestLayout? Best, double StartMaxGap)
{
    public static Progress None { get; } = new(0, 0, TimeSpan.Zero, null, 0);

    /// <summary>Empty unless the search is for the fewest fasteners.</summary>
    public IReadOnlyList<CurvePoint> Curve { get; init; } = [];

    /// <summary>How often the search began anew from its best layout, as it could not be resumed exactly.</summary>
    public int Leg { get; init; }

    /// <summary>The version of the methods that made this leg.</summary>
    public int MethodVersion { get; init; }

    public bool HasResultsOf(Progress other) => Best == other.Best && Curve.SequenceEqual(other.Curve);
}

/// <summary>A proposal, the candidates that were scored, and the choice among them.</summary>
public sealed record Iteration(Proposal Proposal, IReadOnlyList<Trial> Trials, int? Chosen, Progress Progress)
{
    /// <summary>The solve budget ran out before all that was proposed had been scored.</summary>
    public bool IsCutShort { get; init; }

    /// <summary>The plan that it follows, unless that is the latest one that the leg has recorded.</summary>
    public PlanSummary? NewPlan { get; init; }

    /// <summary>The iteration that holds its plan, or 0 if none was recorded.</summary>
    public long PlanIteration { get; init; }

    /// <summary>The layout that was taken, or null.</summary>
    public Layout? Taken => Chosen is int index ? Proposal.Base.After(Trials[index].Move) : null;

    public Trial TakenTrial => Trials[Chosen ?? throw new InvalidOperationException("No candidate was taken.")];
}
