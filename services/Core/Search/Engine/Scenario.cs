using FixtureMesh.Domain;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// Other aircraft than those of the request. What is found on them steers a search, and is no result.
/// </summary>
/// <param name="Without">The source of error that is set aside, if one is.</param>
/// <param name="Samples">The measured samples keep their indexes, and the search's draws follow them.</param>
public sealed record Scenario(ErrorSource? Without, IReadOnlyList<int> Samples)
{
    public bool Equals(Scenario? other) =>
        other is not null && Without == other.Without && Samples.SequenceEqual(other.Samples);

    public override int GetHashCode() => HashCode.Combine(Without, Samples.Count);
}
