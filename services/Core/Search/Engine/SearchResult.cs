namespace FixtureMesh.Search.Engine;

public enum StopReason
{
    Completed,
    SolveBudget,
    TimeLimit,
}

public sealed record SearchResult(StopReason StopReason, Progress Progress, Evidence Evidence)
{
    public Conclusion Conclusion { get; } = Evidence.Conclude(Progress.Best!);
}

/// <summary>Unwinds a method when its budget is spent.</summary>
internal sealed class BudgetSpentException : Exception;
