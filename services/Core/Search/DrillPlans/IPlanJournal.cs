using FixtureMesh.Mechanics.DrillPlans;

namespace FixtureMesh.Search.DrillPlans;

/// <summary>The sum of a plan's iterations so far.</summary>
public sealed record PlanProgress(long Iterations, long Solves, TimeSpan Elapsed, ScoredPlan? Best, int MethodVersion);

/// <summary>One iteration. It has either a stretch or a scored plan.</summary>
public sealed record PlanIteration(string Phase, string Reason, PlanProgress Progress)
{
    public PlanStretch? Stretch { get; init; }

    public ScoredPlan? Scored { get; init; }

    /// <summary>The scored plan has pilots that the request lacks, and so is no result.</summary>
    public bool TriesMorePilots { get; init; }
}

/// <summary>The history of a plan's search.</summary>
public interface IPlanJournal
{
    /// <summary>Where the search stood when it was interrupted.</summary>
    PlanProgress Recorded { get; }

    /// <summary>The next of the iterations that were recorded by then, or null.</summary>
    ValueTask<PlanIteration?> ReadNextAsync();

    ValueTask AppendAsync(PlanIteration iteration);
}
