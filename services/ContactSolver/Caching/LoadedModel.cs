using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.V1;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>
/// A model in memory. It stays there, and counts against the memory, until its user disposes of this.
/// </summary>
internal sealed record LoadedModel(GetModelResponse Stored, JointStack Stack, BatchScorer Scorer) : IDisposable
{
    public Action? Release { get; init; }

    public JointShape Shape => Scorer.Condition.Shape;

    /// <summary>The contact points as messages list them: by interface, and then by node.</summary>
    public int[][] PointsByInterface() =>
        Array.ConvertAll(Stack.Interfaces, face => Shape.PointsBetween(face.Upper, face.Lower));

    public void Dispose() => Release?.Invoke();
}
