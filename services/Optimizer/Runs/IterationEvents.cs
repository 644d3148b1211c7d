using FixtureMesh.Hosting.Wire;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Optimizer.Runs;

/// <summary>Converts between a search's iterations and their events, without loss.</summary>
internal static class IterationEvents
{
    public static V1.RunEvent ToEvent(this Iteration iteration)
    {
        Proposal proposal = iteration.Proposal;
        var decided = new V1.IterationDecided
        {
            Step = proposal.Step,
            Reason = proposal.Reason,
            Track = proposal.Track,
            Base = proposal.Base.ToWire(),
            Rule = proposal.Rule == Rule.First ? V1.Rule.First : V1.Rule.Lowest,
            Guided = proposal.IsGuided,
            Range = proposal.Range?.ToWire(),
        };
        for (int i = 0; i < iteration.Trials.Count; i++)
        {
            Trial trial = iteration.Trials[i];
            decided.Candidates.Add(new V1.Candidate
            {
                Move = proposal.Moves[i].ToWire(),
                Value = trial.Value,
                Guide = trial.Guide,
                Handicap = proposal.HandicapOf(i),
                Abandoned = trial.IsAbandoned,
            });
        }

        if (double.IsFinite(proposal.Threshold))
            decided.Threshold = proposal.Threshold;
        if (proposal.BaseValue is double baseValue)
            decided.BaseValue = baseValue;
        if (iteration.Chosen is int chosen)
            decided.Chosen = chosen;
        return new V1.RunEvent { Iteration = decided, Progress = iteration.Progress.ToWire() };
    }

    public static Iteration ToIteration(this V1.RunEvent recorded)
    {
        V1.IterationDecided decided = recorded.Iteration;
        var proposal = new Proposal(decided.Step, decided.Reason, decided.Base.ToLayout(), [.. decided.Candidates.Select(tried => tried.Move.ToMove())])
        {
            Track = decided.Track,
            Rule = decided.Rule == V1.Rule.First ? Rule.First : Rule.Lowest,
            Threshold = decided.HasThreshold ? decided.Threshold : double.PositiveInfinity,
            IsGuided = decided.Guided,
            BaseValue = decided.HasBaseValue ? decided.BaseValue : null,
            Range = decided.Range?.ToRange(),
            Handicaps = [.. decided.Candidates.Select(tried => tried.Handicap)],
        };
        Trial[] trials = [.. decided.Candidates.Select(tried => new Trial(tried.Value, tried.Guide, tried.Abandoned))];
        return new Iteration(proposal, trials, decided.HasChosen ? decided.Chosen : null, recorded.Progress.ToProgress());
    }

    public static Progress ToProgress(this V1.Progress? progress) => progress is null ? Progress.None : new(
        progress.Iterations,
        progress.Solves,
        TimeSpan.FromSeconds(progress.ElapsedSeconds),
        progress.Best is { } best ? new Standing(new Layout(best.Holes), best.Value, best.Measures.ToMeasures(), best.Iteration) : null,
        progress.StartMaxGap)
    {
        Curve = [.. progress.Curve.Select(point => new CurvePoint(point.Fasteners, point.Value, point.Measures.ToMeasures(), point.Iteration))],
    };

    private static V1.Progress ToWire(this Progress progress) => new()
    {
        Iterations = progress.Iterations,
        Solves = progress.Solves,
        ElapsedSeconds = progress.Elapsed.TotalSeconds,
        StartMaxGap = progress.StartMaxGap,
        Curve = { progress.Curve.Select(point => new V1.CurvePoint { Fasteners = point.Fasteners, Value = point.Value, Measures = point.Measures.ToWire(), Iteration = point.Iteration }) },
        Best = progress.Best is { } best
            ? new V1.Standing { Holes = { best.Layout.Holes }, Value = best.Value, Measures = best.Measures.ToWire(), Iteration = best.Iteration }
            : null,
    };
}
