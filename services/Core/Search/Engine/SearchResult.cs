namespace FixtureMesh.Search.Engine;

public enum StopReason
{
    Completed,
    SolveBudget,
    TimeLimit,
}

public sealed record SearchResult(StopReason StopReason, Progress Progress, bool IsProven);

/// <summary>Unwinds a method when its budget or time is spent.</summary>
internal sealed class SearchStoppedException(StopReason reason) : Exception
{
    public StopReason Reason => reason;
}

/// <summary>A recorded iteration is not the one that the method now proposes, so the search cannot be resumed.</summary>
public sealed class HistoryMismatchException(long iteration)
    : Exception($"iteration {iteration} of the history is not what this version of the method proposes, so the run cannot be resumed");
