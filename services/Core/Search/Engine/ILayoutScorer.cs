using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Search.Engine;

/// <summary>All that a search knows of the mechanics. Each answer depends on its question alone.</summary>
public interface ILayoutScorer
{
    Task<Score[]> ScoreAsync(Batch batch, CancellationToken cancellation);
}
