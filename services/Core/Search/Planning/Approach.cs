namespace FixtureMesh.Search.Planning;

/// <summary>How much a method leaves to the plan.</summary>
public enum Approach
{
    /// <summary>It takes its own course on every joint.</summary>
    Fixed,

    /// <summary>It does what suits the request. It uses the caller's whole budget, and with none is thrifty.</summary>
    Adaptive,

    /// <summary>It proves its result, even if that is slow.</summary>
    Exhaustive,
}
