using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Uncertain;
using FixtureMesh.Search.Planning;

namespace FixtureMesh.Search.Engine;

/// <summary>
/// A search as its method sees it: one request and one plan, which never change. To search for something else, such as
/// one count among many, a method opens a <see cref="SubSearch"/>.
/// </summary>
internal sealed class SearchSession
{
    private readonly Leg _leg;
    private readonly ShopRule _waived;

    /// <summary>What a sub-search has found by itself. The whole search has null here, and the leg's best.</summary>
    private Progress? _ownProgress;

    /// <summary>The stage that it is or belongs to, or null outside any.</summary>
    private SearchSession? _stage;

    private Action<Iteration>? _observer;

    public SearchSession(Leg leg, Approach approach)
        : this(leg, leg.Request, new SearchPlan(leg.Request, approach), ShopRule.None)
    {
    }

    private SearchSession(Leg leg, SearchRequest request, SearchPlan plan, ShopRule waived) =>
        (_leg, Request, Plan, Ranking, _waived, Target, Evidence) =
            (leg, request, plan, new Ranking(request), waived, leg.Target, leg.Evidence);

    public SearchRequest Request { get; }

    public SearchPlan Plan { get; }

    public Ranking Ranking { get; }

    public SeededRandom Random => _leg.Random;

    /// <summary>That of its stage, or else of the whole search.</summary>
    public MeritTarget Target { get; private init; }

    /// <inheritdoc cref="Target"/>
    public Evidence Evidence { get; private init; }

    /// <summary>The whole run's, with all its sub-searches.</summary>
    public Progress Progress => _leg.Progress;

    /// <summary>The best layout so far for <see cref="Request"/>. There is one once a start has been scored.</summary>
    public BestLayout Best => BestSoFar ?? throw new InvalidOperationException("No layout has been scored.");

    public BestLayout? BestSoFar => (_ownProgress ?? Progress).Best;

    /// <summary>The proposals that are submitted and not yet decided.</summary>
    public int UnderWay => _leg.UnderWay;

    /// <summary>The caller's budget for the whole run.</summary>
    public long? SolveBudget => _leg.Request.MaxSolves;

    public long Unspent => _leg.Unspent;

    /// <summary>
    /// A search at one number of fasteners. Its method keeps to its own plan, and the leg to the caller's budget.
    /// </summary>
    /// <param name="strategy">Null leaves it to the plan.</param>
    /// <param name="waived">Rules to set aside. What is found without them is evidence, and never a result.</param>
    public SearchSession SubSearch(int fasteners, Strategy? strategy = null, ShopRule waived = ShopRule.None)
    {
        SearchRequest request = Request.Without(waived) with
        {
            Fasteners = fasteners,
            SeeksFewest = false,
            Start = Request.Start?.Count == fasteners ? Request.Start : null,
            MaxSolves = null,
            TimeLimit = null,
        };
        SearchPlan plan = Plan.ForSubSearch(request, strategy);
        return new SearchSession(_leg, request, plan, _waived | waived)
        {
            _ownProgress = Progress.None,
            _stage = _stage,
            Target = Target,
            Evidence = Evidence,
        };
    }

    /// <summary>
    /// A whole search within this one, for a request that allows for no error. Unlike a sub-search, it has a target
    /// and evidence of its own, and may itself seek the fewest.
    /// </summary>
    /// <param name="observer">Is told each of its iterations.</param>
    public SearchSession Stage(SearchRequest request, Action<Iteration>? observer = null)
    {
        request = request with { MaxSolves = null, TimeLimit = null };
        var stage = new SearchSession(_leg, request, Plan.ForSubSearch(request, strategy: null), ShopRule.None)
        {
            _ownProgress = Progress.None,
            _observer = observer,
            Target = new MeritTarget(request),
            Evidence = new Evidence(request),
        };
        return stage._stage = stage;
    }

    /// <summary>Runs a search on all but some of the budget, and then a last phase, even if the rest ran out.</summary>
    public Task KeepBackAsync(long solves, Func<Task> search, Func<Task> last) =>
        _leg.KeepBackAsync(solves, search, last);

    /// <summary>Scores the layout that the method begins with.</summary>
    public Task<Iteration> StartAsync(Layout layout) =>
        DecideAsync(new MoveProposal("start", "Score the start layout.", layout, [Move.None]));

    /// <summary>Scores one layout as an iteration of its own, and returns each node's largest gap with it.</summary>
    public async Task<(double[] Gaps, double Merit)> InspectAsync(
        string reason, Layout layout, Move move, double? baseMerit)
    {
        Iteration iteration =
            await DecideAsync(new MoveProposal("inspect", reason, layout, [move]) { BaseMerit = baseMerit });
        return (await WorstGapsAsync(layout.After(move)), iteration.TakenTrial.Merit);
    }

    /// <summary>Each node's largest gap. It is not recorded: a resumed search asks again, for the same bits.</summary>
    public Task<double[]> WorstGapsAsync(Layout layout) =>
        _leg.AskAsync(Request, (scorer, token) => Request.JudgedGap.MapAsync(scorer, Request, layout, token));

    /// <summary>The layout on each draw. That is not recorded either.</summary>
    public Task<DrawOutcome[]> SolveDrawsAsync(DrawBatch batch) =>
        _leg.AskAsync(Request, (scorer, token) => scorer.SolveDrawsAsync(batch, token));

    /// <inheritdoc cref="ErrorCosts.OfAsync"/>
    public Task<ErrorCost[]> ErrorCostsAsync(Layout layout, int draws) =>
        _leg.AskAsync(Request, (scorer, token) => ErrorCosts.OfAsync(scorer, Request, layout, draws, token));

    public async Task<Iteration> DecideAsync(Proposal proposal)
    {
        await SubmitAsync(proposal);
        return await NextAsync();
    }

    /// <summary>Begins to score a proposal. <see cref="NextAsync"/> returns the decisions in the same order.</summary>
    public ValueTask SubmitAsync(Proposal proposal) => _leg.SubmitAsync(
        proposal with { Waived = _waived, Scenario = Request.Scenario ?? proposal.Scenario }, Request, Plan.Summary);

    public async Task<Iteration> NextAsync()
    {
        Iteration iteration = await _leg.NextAsync();
        Count(iteration);
        if (_stage != this)
            _stage?.Count(iteration);
        _stage?.Evidence.Add(iteration);
        _stage?._observer?.Invoke(iteration);
        return iteration;
    }

    private void Count(Iteration iteration)
    {
        if (_ownProgress is not null)
            _ownProgress = Ranking.Advance(_ownProgress, iteration.Proposal, iteration.Trials, (_, _) => default);
    }
}
