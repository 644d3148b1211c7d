using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Search.Engine;

/// <summary>How the relaxation method grows a force f whose rise has helped. F is the full force.</summary>
public enum GrowthLaw
{
    /// <summary>f + f² / F.</summary>
    Quadratic,

    /// <summary>1.3 f.</summary>
    Geometric,
}

/// <summary>Everything that a search's decisions depend on, beside the scores.</summary>
/// <param name="AskedCriterion">It may have a load case that is only reported for the result.</param>
public sealed record SearchRequest(JointShape Joint, int Fasteners, Criterion AskedCriterion)
{
    public Criterion AskedCriterion
    {
        get;
        init => (field, Criterion) = (value, value.ForSearch());
    } = AskedCriterion;

    /// <summary>What candidates are scored by.</summary>
    public Criterion Criterion { get; private init; } = AskedCriterion.ForSearch();

    /// <summary>Asks for the fewest fasteners that meet the target, instead of the best layout of <see cref="Fasteners"/>.</summary>
    public bool SeeksFewest { get; init; }

    /// <summary>The target under the objective of that name. Under the largest gap, the target is the tolerance.</summary>
    public double TargetDefectProbability { get; init; }

    /// <inheritdoc cref="Target.Assurance"/>
    public Assurance? Assurance { get; init; }

    /// <summary>Set in a sub-search on draws. Its samples are then the scenario's.</summary>
    public Scenario? Scenario { get; private init; }

    /// <summary>A sub-search may aim at a merit below that of the target.</summary>
    public double Aim { get; init; } = double.PositiveInfinity;

    public ShopRules Rules { get; init; } = new(Joint, []);

    /// <summary>For elastic fasteners: the most steps. Null allows one for each fastener.</summary>
    public int? MostSteps { get; init; }

    public long Seed { get; init; } = 1;

    /// <summary>Null lets the method choose.</summary>
    public Layout? Start { get; init; }

    /// <summary>Null leaves the budget to the method.</summary>
    public long? MaxSolves { get; init; }

    public TimeSpan? TimeLimit { get; init; }

    /// <summary>How far local variations may move a fastener at a time, in mm.</summary>
    public double Reach { get; init; } = double.PositiveInfinity;

    public GrowthLaw Growth { get; init; }

    /// <summary>The gap samples that the search sees.</summary>
    public IReadOnlyList<int> Samples { get; init; } = [.. Enumerable.Range(0, Joint.Samples)];

    /// <summary>Whether the caller has said how long to search.</summary>
    public bool HasBudget => MaxSolves is not null || TimeLimit is not null;

    /// <summary>The fasteners that the search has to place, beside the required ones.</summary>
    public int FreeFasteners => Fasteners - Rules.Required.Count;

    /// <summary>The most fasteners that the search can place.</summary>
    public int MostFasteners =>
        Math.Min(Rules.MostFasteners, (MostSteps ?? Joint.Fasteners.MostSteps) - Rules.InPlace.Repeats);

    /// <summary>The objective, the tolerance and the list of constraints.</summary>
    public Target Target => new(AskedCriterion)
    {
        DefectProbability = TargetDefectProbability,
        HoleRules = Rules.All,
        Assurance = Assurance,
    };

    public JudgedGap JudgedGap => JudgedGap.Of(Criterion.Objective);

    /// <summary>The nodes whose gap the objective counts.</summary>
    public IReadOnlyList<int> JudgedNodes => JudgedGap.NodesOf(Joint);

    /// <summary>The (point, sample) pairs that a defect probability is a share of.</summary>
    public double Pairs => Joint.PairsIn(Samples.Count);

    /// <summary>Those that a scenario's samples are among.</summary>
    private Draws? Draws { get; init; }

    public static SearchRequest For(JointShape joint, int fasteners, Target target) =>
        new(joint, fasteners, target.Criterion)
        {
            TargetDefectProbability = target.DefectProbability,
            Rules = new ShopRules(joint, target.HoleRules),
            Assurance = target.Assurance,
        };

    /// <summary>The same request, with no error allowed for.</summary>
    public SearchRequest AsMeasured() => this with { Assurance = null };

    /// <summary>The same request on a few aircraft, each of which is taken as exact.</summary>
    public SearchRequest On(Scenario scenario) => AsMeasured() with
    {
        Scenario = scenario,
        Samples = scenario.Samples,
        Draws = DrawsWithout(scenario.Without),
    };

    /// <summary>The search's own draws. Ask only if the request allows for error.</summary>
    public Draws DrawsWithout(ErrorSource? source) => Assurance!.SearchDraws(Seed, Samples.Count).Without(source);

    /// <summary>The scorer that knows its samples.</summary>
    public ILayoutScorer ScorerFrom(ILayoutScorer measured) => Draws is null ? measured : measured.WithDraws(Draws);

    /// <summary>The same request, with some of its constraints set aside.</summary>
    public SearchRequest Without(ShopRule waived)
    {
        if (waived == ShopRule.None)
            return this;
        Target rest = Target.Without(waived);
        return this with { Rules = new ShopRules(Joint, rest.HoleRules), AskedCriterion = rest.Criterion };
    }

    /// <summary>The same request with a check force, if it leaves that to the search.</summary>
    public SearchRequest CheckedWith(double force) => Criterion.Shimming is { IsLeftToSearch: true }
        ? this with { AskedCriterion = AskedCriterion.CheckedWith(force) }
        : this;

    /// <summary>Whether a merit stands for a violation, and so is no gap.</summary>
    public bool BreaksLimit(double merit) => Criterion.Limits.ViolationAt(merit) is not null;

    /// <summary>The most steps that so many fasteners may have.</summary>
    public int StepsFor(int fasteners) => MostSteps ?? fasteners + Rules.InPlace.Repeats;

    /// <summary>Whether a layout has a step left for one more fastener.</summary>
    internal bool HasStepLeft(Layout layout) => layout.HasStepLeftOf(MostFasteners + Rules.InPlace.Repeats);
}
