using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;
using FixtureMesh.Wire;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>Converts between a search's iterations and their events, without loss.</summary>
internal static class IterationEvents
{
    public static V1.RunEvent ToEvent(this Iteration iteration)
    {
        Proposal proposal = iteration.Proposal;
        var decided = new V1.IterationDecided
        {
            Step = proposal.Phase,
            Reason = proposal.Reason,
            Track = proposal.Track,
            Base = proposal.Base.ToWire(),
            Rule = proposal.Rule == Rule.First ? V1.Rule.First : V1.Rule.Lowest,
            Guided = proposal.IsGuided,
            CheckForce = proposal.CheckForce,
            Range = (proposal as RangeProposal)?.Range.ToWire(),
            CutShort = iteration.IsCutShort,
            WaivedRules = { proposal.Waived.ToWire() },
            Scenario = proposal.Scenario is var (without, samples)
                ? new V1.Scenario { Without = without.ToWire(), Samples = { samples } }
                : null,
            TriedOn = proposal is DrawProposal { Range: var (first, count, known) }
                ? new V1.DrawRange { First = first, Count = count, Known = known }
                : null,
        };
        foreach (Trial trial in iteration.Trials)
        {
            decided.Candidates.Add(new V1.Candidate
            {
                Move = trial.Move.ToWire(),
                Value = trial.Merit,
                Guide = trial.Guide,
                Handicap = trial.Handicap,
                Abandoned = trial.IsAbandoned,
            });
        }

        if (double.IsFinite(proposal.Threshold))
            decided.Threshold = proposal.Threshold;
        if (proposal.BaseMerit is double baseMerit)
            decided.BaseValue = baseMerit;
        if (iteration.Chosen is int chosen)
            decided.Chosen = chosen;
        return new V1.RunEvent
        {
            Iteration = decided,
            Progress = iteration.Progress.ToWire(),
            Plan = iteration.NewPlan?.ToWire(),
            PlanIteration = iteration.PlanIteration,
        };
    }

    public static Iteration ToIteration(this V1.RunEvent recorded)
    {
        V1.IterationDecided decided = recorded.Iteration;
        Trial[] trials = [.. decided.Candidates.Select(ToTrial)];
        Layout from = decided.Base.ToLayout();
        Proposal proposal = decided switch
        {
            { Range: { } range } => new RangeProposal(decided.Step, decided.Reason, from, range.ToRange()),
            { TriedOn: { } draws } =>
                new DrawProposal(decided.Step, decided.Reason, from, new(draws.First, draws.Count, draws.Known)),
            _ => new MoveProposal(decided.Step, decided.Reason, from, Array.ConvertAll(trials, trial => trial.Move)),
        };
        proposal = proposal with
        {
            Track = decided.Track,
            Rule = decided.Rule == V1.Rule.First ? Rule.First : Rule.Lowest,
            Threshold = decided.HasThreshold ? decided.Threshold : double.PositiveInfinity,
            IsGuided = decided.Guided,
            CheckForce = decided.CheckForce,
            Waived = decided.WaivedRules.ToRules(),
            Scenario =
                decided.Scenario is { } other ? new Scenario(other.Without.ToSource(), [.. other.Samples]) : null,
            BaseMerit = decided.HasBaseValue ? decided.BaseValue : null,
        };
        int? chosen = decided.HasChosen ? decided.Chosen : null;
        Progress progress = recorded.Progress.ToProgress();
        return new Iteration(proposal, trials, chosen, progress)
        {
            IsCutShort = decided.CutShort,
            NewPlan = recorded.Plan?.ToSummary(),
            PlanIteration = recorded.PlanIteration,
        };
    }

    public static Progress ToProgress(this V1.Progress? progress) => progress is null ? Progress.None : new(
        progress.Iterations,
        progress.Solves,
        TimeSpan.FromSeconds(progress.ElapsedSeconds),
        progress.Best is { } best ? ToBestLayout(best) : null,
        progress.StartMaxGap)
    {
        Leg = progress.Leg,
        MethodVersion = progress.MethodVersion,
        Curve = [.. progress.Curve.Select(point => new CurvePoint(point.Fasteners, point.Value, point.Measures.ToMeasures(), point.Iteration))],
    };

    private static Trial ToTrial(V1.Candidate tried) =>
        new(tried.Move.ToMove(), tried.Value, tried.Guide, tried.Handicap, tried.Abandoned);

    public static V1.Progress ToWire(this Progress progress) => new()
    {
        Iterations = progress.Iterations,
        Solves = progress.Solves,
        ElapsedSeconds = progress.Elapsed.TotalSeconds,
        StartMaxGap = progress.StartMaxGap,
        Leg = progress.Leg,
        MethodVersion = progress.MethodVersion,
        Curve = { progress.Curve.Select(ToWire) },
        Best = progress.Best is { } best ? ToWire(best) : null,
    };

    private static BestLayout ToBestLayout(V1.Standing best) =>
        new(best.ToLayout(), best.Value, best.Measures.ToMeasures(), best.Iteration);

    private static V1.Standing ToWire(BestLayout best) => new(best.Layout.ToStanding())
    {
        Value = best.Merit,
        Measures = best.Measures.ToWire(),
        Iteration = best.Iteration,
    };

    private static V1.CurvePoint ToWire(CurvePoint point) => new()
    {
        Fasteners = point.Fasteners,
        Value = point.Merit,
        Measures = point.Measures.ToWire(),
        Iteration = point.Iteration,
    };
}
