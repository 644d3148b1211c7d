namespace FixtureMesh.Domain;

/// <summary>
/// What the solver needs to score a layout. One layout solves to slightly different figures from different starts. The
/// tolerance and each limit have a slack above that noise, so one that equals a reported figure is always met by the
/// layout that the figure came from.
/// </summary>
/// <param name="Tolerance">The largest acceptable gap, in mm.</param>
public sealed record Criterion(Objective Objective, double Tolerance)
{
    /// <summary>A gap below this, in mm, is rounding.</summary>
    public const double GapSlack = 1e-8;

    public LoadCase LoadCase { get; init; } = LoadCase.AtRest;

    public LoadLimits Limits { get; init; } = LoadLimits.None;

    /// <summary>Whether the load case is only reported, and the tolerance applies to another gap.</summary>
    public bool ReportsAnotherGap => LoadCase.Gap != Objective.Gap;

    public double WidestClosedGap => Tolerance + GapSlack;

    public bool IsOpen(double gap) => gap > WidestClosedGap;

    /// <summary>The same, without a load case that changes no score.</summary>
    public Criterion ForSearch() => ReportsAnotherGap ? this with { LoadCase = LoadCase.AtRest } : this;
}
