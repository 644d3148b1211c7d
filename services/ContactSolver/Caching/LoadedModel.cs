using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Mechanics.Straining;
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

    /// <summary>Loads the parts' insides, which few calls need. It gives null if no part has one.</summary>
    public required Func<Task<Insides?>> InsidesAsync { get; init; }

    public Lazy<Zone> Zone { get; } = new(() => new Zone(Stored.Joint).Restore());

    /// <summary>By sample and then by point, the shims that a check force has called for.</summary>
    public Func<int, double[]>? CheckedShims { get; private init; }

    public JointShape Shape => Scorer.Condition.Shape;

    /// <summary>The contact points as messages list them: by interface, and then by node.</summary>
    public int[][] PointsByInterface() =>
        Array.ConvertAll(Stack.Interfaces, face => Shape.PointsBetween(face.Upper, face.Lower));

    /// <summary>Checks a criterion against the joint, and loads what it needs.</summary>
    public async Task<Criterion> PrepareAsync(V1.Criterion? given, CancellationToken cancellation)
    {
        Criterion criterion = await LoadForAsync(given, cancellation);
        criterion.RequireCheckForce();
        return criterion;
    }

    /// <summary>The same for a criterion that may leave the check force to a search.</summary>
    public async Task<Criterion> LoadForAsync(V1.Criterion? given, CancellationToken cancellation)
    {
        Criterion criterion = given.ToCriterion("criterion", Stored.Joint);
        if (criterion.ReadsPressure || criterion.ReadsStrain)
            Scorer.Condition.Areas ??= AreasOfPoints();
        if (criterion.ReadsStrain)
            Scorer.Condition.Gauges ??= await InsidesAsync().WaitAsync(cancellation);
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

    /// <summary>
    /// The same model with the shims that a layout needs, or this one if the criterion has no check force. It is valid
    /// as long as this one is.
    /// </summary>
    public async Task<LoadedModel> ShimmedAsync(
        Domain.Layout layout, Criterion criterion, CancellationToken cancellation)
    {
        if (criterion.Shimming is null)
            return this;
        Refusal.Unless(layout.HasFullForces, "layout.shares", "must be empty with a check force");
        BatchScorer shimmed = await Scorer.Shims.ShimmedForAsync(layout, criterion).WaitAsync(cancellation);
        return this with
        {
            Scorer = shimmed,
            Release = null,
            CheckedShims = sample => Scorer.Shims.ThicknessesIn(shimmed, sample),
        };
    }

    /// <summary>Prepares and shims for a call that drills nothing, whatever its criterion says of a drill.</summary>
    public async Task<(LoadedModel Model, Criterion Criterion)> AtRestAsync(
        Domain.Layout layout, V1.Criterion? given, CancellationToken cancellation)
    {
        Criterion criterion = given.ToCriterion("criterion") with { LoadCase = Domain.LoadCase.AtRest };
        criterion.RequireCheckForce();
        if (given.ProtectsTheParts())
            await LoadForAsync((criterion with { Objective = Domain.Objective.MaxGap }).ToWire(), cancellation);
        return (await ShimmedAsync(layout, criterion, cancellation), criterion);
    }

    /// <summary>By point: those that were made, and those of a check force. Empty if there are neither.</summary>
    public double[] ShimsIn(int sample)
    {
        if (CheckedShims is null && Stored.Joint.MadeShims.Count == 0)
            return [];
        double[] shims = CheckedShims?.Invoke(sample) ?? new double[Shape.Points.Length];
        foreach (MadeShim made in Stored.Joint.MadeShims.Where(made => made.Sample == sample))
        {
            foreach ((int node, double thickness) in made.Nodes.Zip(made.Thicknesses))
                shims[Shape.PointUnder(Stack.Interfaces[made.InterfaceIndex].Upper, node)] += thickness;
        }

        return shims;
    }

    public void Dispose() => Release?.Invoke();

    private double[] AreasOfPoints()
    {
        double[] areas = new double[Shape.Points.Length];
        foreach ((Interface face, int[] points) in Stack.Interfaces.Zip(PointsByInterface()))
        {
            foreach ((int point, double area) in points.Zip(NodeAreas.Of(Zone.Value, face)))
                areas[point] = area;
        }

        return areas;
    }
}
