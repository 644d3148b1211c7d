using FixtureMesh.Domain;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>
/// Checks that each decision, the best layout and a claim of proof follow from the recorded scores. It uses the rule that
/// each iteration states, not the method's code, so it holds for a history that any version wrote.
/// </summary>
internal sealed class DecisionCheck(SearchRequest request)
{
    /// <summary>More than any search tries a layout on. It bounds the work that a forged event can ask for.</summary>
    private const int MostDraws = 1_000_000;

    private readonly Ranking _ranking = new(request);
    private readonly FormatOne _formatOne = new(request);
    private readonly EventForm _form = new(request.Joint);
    private Evidence _evidence = new(request);
    private Progress _progress = Progress.None;
    private bool _isCutShort;

    /// <summary>Returns the event's iteration, if it is one.</summary>
    public Iteration? Next(V1.RunEvent happened)
    {
        Require(
            happened,
            _form.Fits(happened),
            "it names holes that the joint does not have, or makes moves that are not possible");
        Require(
            happened,
            happened.FormatVersion > 1 || (!FormatOne.HasLaterFields(happened) && FormatOne.Knew(request)),
            "it has fields that its format does not");
        Require(happened, FitsItsUncertainty(happened), "its draws do not fit its format or its request");
        Require(happened, FitsItsShims(happened.Iteration), "its check force does not fit its request");
        Progress after = happened.Progress.ToProgress();
        FollowLeg(happened, after);
        Iteration? iteration = happened.Iteration is null ? null : happened.ToIteration();
        if (iteration is null)
        {
            Progress totals = after with { Curve = _progress.Curve, Elapsed = _progress.Elapsed };
            Require(
                happened,
                after.HasResultsOf(_progress) && totals == _progress,
                "its totals or its best layout differ from those of the iterations before it");
        }
        else
        {
            CheckTotals(happened, iteration);
            CheckDecision(happened, iteration);
            _evidence.Add(iteration);
            _isCutShort = iteration.IsCutShort;
        }

        if (happened.Finished is not null
            && new EndingCheck(request, _evidence).ProblemOf(happened, _isCutShort) is string problem)
            throw new AuditFault(happened.Sequence, problem);
        _progress = after;
        return iteration;
    }

    private static void Require(V1.RunEvent happened, bool holds, string problem)
    {
        if (!holds)
            throw new AuditFault(happened.Sequence, problem);
    }

    private bool FitsItsShims(V1.IterationDecided? iteration) =>
        iteration is null || (request.Criterion.Shimming is { IsLeftToSearch: true }
            ? iteration.CheckForce > 0
            : iteration.CheckForce == 0);

    private bool FitsItsUncertainty(V1.RunEvent happened)
    {
        (V1.Scenario? scenario, V1.DrawRange? draws) = (happened.Iteration?.Scenario, happened.Iteration?.TriedOn);
        if (request.Assurance is null)
            return scenario is null && draws is null;
        bool hasSamples = scenario?.Samples.Count > 0;
        bool triesItsBase =
            happened.Iteration is { Range: null, WaivedRules: [], Candidates: [{ Abandoned: false } only] }
            && only.Move.ToMove().IsNone;
        bool isWhole = draws is null
            ? scenario is null || hasSamples
            : !hasSamples && triesItsBase && draws is { First: >= 0, Count: > 0 and <= MostDraws };
        return happened.FormatVersion > 2 && isWhole && Enum.IsDefined(scenario?.Without ?? default);
    }

    /// <summary>A new leg keeps the best layout and the totals, but none of the evidence.</summary>
    private void FollowLeg(V1.RunEvent happened, Progress after)
    {
        bool isNewLeg = after.Leg == _progress.Leg + 1 && _progress.Iterations > 0;
        bool isSameLeg = after.Leg == _progress.Leg
            && (after.MethodVersion == _progress.MethodVersion || _progress.Iterations == 0);
        Require(
            happened,
            isNewLeg || isSameLeg,
            "its leg or its version of the methods does not follow from the event before");
        if (isNewLeg)
            (_evidence, _isCutShort) = (new Evidence(request), false);
        _progress = _progress with { Leg = after.Leg, MethodVersion = after.MethodVersion };
    }

    private void CheckTotals(V1.RunEvent happened, Iteration iteration)
    {
        Progress after = iteration.Progress;
        Require(happened, after.Iterations == _progress.Iterations + 1, "its count of iterations is wrong");
        Require(happened, after.Solves >= _progress.Solves + iteration.Trials.Count, "its count of solves is wrong");
        Require(happened, after.Solves <= (request.MaxSolves ?? long.MaxValue), "it exceeds the solve budget");
        Require(
            happened,
            after.Iterations == 1 || after.StartMaxGap == _progress.StartMaxGap,
            "it changes the start layout's gap");
    }

    private void CheckDecision(V1.RunEvent happened, Iteration iteration)
    {
        (Proposal proposal, IReadOnlyList<Trial> trials, Progress after) =
            (iteration.Proposal, iteration.Trials, iteration.Progress);
        Require(
            happened,
            iteration.Chosen == proposal.Choose(trials),
            "its choice does not follow from its scores and its rule");
        Require(
            happened, request.Target.Rules.HasFlag(proposal.Waived), "it waives a rule that the request does not give");
        bool isAbandonedRightly = trials.All(trial =>
            !trial.IsAbandoned || proposal.HandicappedMerit(trial) >= proposal.Threshold - Proposal.Tie);
        Require(happened, isAbandonedRightly, "it abandons a candidate that was not over the threshold");

        Measures Recorded(int index, int count) =>
            after.Curve.FirstOrDefault(point => point.Fasteners == count)?.Measures ?? after.Best?.Measures ?? default;
        Ranking ranking = happened.FormatVersion == 1 ? _formatOne : _ranking;
        Progress expected = ranking.Advance(_progress, proposal, trials, Recorded);
        Require(happened, expected.HasResultsOf(after), "its best layout is not the best that was scored");
    }
}
