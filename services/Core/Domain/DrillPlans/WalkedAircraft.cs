namespace FixtureMesh.Domain;

/// <summary>A drill plan on one aircraft.</summary>
/// <param name="Sample">Its measured sample, or the one that it was drawn around.</param>
/// <param name="Figures">
/// By step: the gap under the drill if it drills, and otherwise the load after it, as
/// <see cref="LoadLimits.LeadingLoadIn"/> gives it, or <see cref="PartFalls"/>.
/// </param>
public sealed record WalkedAircraft(int Sample, Measures Measures, double[] Figures)
{
    /// <summary>The figure of a removal that lets a floating part fall. It is above every force.</summary>
    public const double PartFalls = double.MaxValue;

    public DrawOutcome Outcome => new(Sample, Measures);
}

/// <summary>The steps of a drill plan on some aircraft. The search and its verifier share these rules.</summary>
public sealed record PlanWalk(IReadOnlyList<PlanStep> Steps, IReadOnlyList<WalkedAircraft> Aircraft)
{
    /// <summary>The drill step with the widest gap, or null if none drills.</summary>
    public StepFault? Worst => Enumerable.Range(0, Steps.Count)
        .Where(step => Steps[step].Drills)
        .Select(step => At(step, StepFaultKind.None))
        .MaxBy(found => found.Solved!.Value.Figure);

    public double FigureAt(int step) => Aircraft.Max(aircraft => aircraft.Figures[step]);

    /// <param name="points">The contact points of the tolerance zone.</param>
    public Measures MeasuresOver(int points) => Aircraft
        .Aggregate(default(Totals), (sum, aircraft) => sum + Totals.OfSample(aircraft.Measures, points))
        .ToMeasures((double)points * Aircraft.Count, Aircraft.Count);

    /// <summary>The first step that fails on any of the aircraft.</summary>
    public StepFault? FirstFaultUnder(Criterion criterion)
    {
        for (int step = 0; step < Steps.Count; step++)
        {
            if (Steps[step].Drills && criterion.IsOpen(FigureAt(step)))
                return At(step, StepFaultKind.GapOpen);
            if (FigureAt(step) == WalkedAircraft.PartFalls)
                return At(step, StepFaultKind.PartFalls);
            if (!Steps[step].Drills && !criterion.Limits.AllowLeadingLoad(FigureAt(step)))
                return At(step, StepFaultKind.OverALimit);
        }

        return null;
    }

    private StepFault At(int step, StepFaultKind kind)
    {
        WalkedAircraft worst = Aircraft.MaxBy(aircraft => aircraft.Figures[step])!;
        double figure = kind == StepFaultKind.PartFalls ? FallenParts.Gap : worst.Figures[step];
        return new StepFault(step, kind, Steps[step].Hole) { Solved = (figure, worst.Sample) };
    }
}
