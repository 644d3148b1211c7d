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

    /// <summary>Whether the strain and the contact pressure are wanted, even with no limit on them.</summary>
    public bool ReportsStrain { get; init; }

    /// <summary>If any are listed, strain is read on these faces alone, and is only a lower bound.</summary>
    public ValueList<PartFace> WatchedFaces { get; init; } = [];

    /// <summary>Whether a move on a long joint may be solved near itself alone, and so only to a few 1e-6 mm.</summary>
    public bool AllowsLocalSolves { get; init; }

    /// <summary>Null if the joint gets no shims.</summary>
    public Shimming? Shimming { get; init; }

    /// <summary>A piece of shim that is nowhere thicker than this, in mm, is liquid. It changes no score.</summary>
    public double LiquidShim { get; init; }

    public bool ReadsStrain => ReportsStrain || Limits.Strain is not null;

    public bool ReadsPressure => ReportsStrain || Limits.HasOneOnPressure;

    /// <summary>Whether the load case is only reported, and the tolerance applies to another gap.</summary>
    public bool ReportsAnotherGap => LoadCase.Gap != Objective.Gap;

    public double WidestClosedGap => Tolerance + GapSlack;

    public bool IsOpen(double gap) => gap > WidestClosedGap;

    /// <summary>The same, without what is only reported and changes no score.</summary>
    public Criterion ForSearch() => ReportsAnotherGap || ReportsStrain
        ? this with { LoadCase = ReportsAnotherGap ? LoadCase.AtRest : LoadCase, ReportsStrain = false }
        : this;

    /// <summary>The same with a check force, if it leaves that to a search.</summary>
    public Criterion CheckedWith(double force) => Shimming is { IsLeftToSearch: true } && force > 0
        ? this with { Shimming = Shimming with { CheckForce = force } }
        : this;
}
