using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using Criterion = FixtureMesh.Domain.Criterion;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>
/// A model in memory. It stays there, and counts against the memory, until its user disposes of this.
/// </summary>
internal sealed record LoadedModel(GetModelResponse Stored, JointStack Stack, BatchScorer Scorer) : IDisposable
{
    public Action? Release { get; init; }

    /// <inheritdoc cref="ContactCondition.WithExtremes"/>
    public BatchScorer? WithExtremes { get; init; }

    /// <summary>Loads what a drill or its pressure foot opens, which few calls need.</summary>
    public required Func<ToolSide, Task<DrillOpenings>> OpeningsAsync { get; init; }

    /// <summary>Loads the errors of the gaps' fit, which few calls need.</summary>
    public required Func<Task<FitErrors[]>> FitErrorsAsync { get; init; }

    public JointShape Shape => Scorer.Condition.Shape;

    /// <summary>The contact points as messages list them: by interface, and then by node.</summary>
    public int[][] PointsByInterface() =>
        Array.ConvertAll(Stack.Interfaces, face => Shape.PointsBetween(face.Upper, face.Lower));

    /// <summary>Checks a criterion against the joint, and loads what it needs.</summary>
    public async Task<Criterion> PrepareAsync(V1.Criterion? given, CancellationToken cancellation)
    {
        Criterion criterion = given.ToCriterion("criterion", Stored.Joint);
        if (criterion.LoadCase is Domain.Drill)
            Scorer.Condition.Openings ??= await OpeningsAsync(ToolSide.Bottom).WaitAsync(cancellation);
        if (criterion.LoadCase is Domain.Drill { Foot: > 0 })
            Scorer.Condition.Pressings ??= await OpeningsAsync(ToolSide.Top).WaitAsync(cancellation);
        return criterion;
    }

    /// <summary>The same for a list of draws.</summary>
    public async Task<Domain.Draws> PrepareAsync(V1.Draws? given, CancellationToken cancellation)
    {
        Domain.Draws draws = given.ToDraws(Stored.Joint);
        if (draws.Uncertainty.HasFitError)
            Scorer.Condition.FitErrors ??= await FitErrorsAsync().WaitAsync(cancellation);
        return draws;
    }

    public void Dispose() => Release?.Invoke();
}
