namespace FixtureMesh.Search.Engine;

/// <summary>Where a search's iterations are kept. A resumed search takes its old ones from here instead of solving them again.</summary>
public interface IJournal
{
    /// <summary>The sum of the iterations that were recorded before this session.</summary>
    Progress Recorded { get; }

    /// <summary>The next iteration that was recorded before this session, or null after the last.</summary>
    ValueTask<Iteration?> ReadNextAsync();

    ValueTask AppendAsync(Iteration iteration);
}
