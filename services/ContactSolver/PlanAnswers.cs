using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Hosting.Telemetry;
using FixtureMesh.Mechanics.DrillPlans;
using FixtureMesh.Wire;

namespace FixtureMesh.ContactSolver;

/// <summary>Checks and answers the calls about drill plans.</summary>
internal sealed class PlanAnswers(LoadedModel model, CancellationToken cancellation)
{
    private int Holes => model.Shape.Holes.Length;

    public async Task<V1.WalkPlanResponse> WalkAsync(V1.WalkPlanRequest request)
    {
        Criterion criterion = await PrepareAsync(request.Criterion, prefix: "");
        PlanRules anyHole = WirePlans.RulesOf(model.Shape, criterion, new HoleSet(Enumerable.Range(0, Holes)));
        PlanStep[] steps = request.Steps.ToSteps(anyHole, "steps");
        int[] aircraft =
            request.Draws is null ? SolverRequests.ToSamples(request.Samples, model.Shape) : DrawsOf(request);
        Refusal.Unless(
            (long)steps.Length * aircraft.Length <= V1.Limits.WalkedSteps,
            "samples",
            $"times the steps may be up to {V1.Limits.WalkedSteps:N0}");
        var scorer = new PlanScorer(model.Scorer);
        WalkedAircraft[] walked = request.Draws is null
            ? await scorer.WalkAsync(steps, criterion, aircraft, cancellation)
            : await scorer.WalkDrawsAsync(
                steps, criterion, await model.PrepareAsync(request.Draws, cancellation), aircraft, cancellation);
        Instruments.Solves.Add((long)steps.Length * aircraft.Length);
        return new V1.WalkPlanResponse { Aircraft = { walked.Select(WirePlans.ToWire) } };
    }

    public async Task<V1.ExtendPlanResponse> ExtendAsync(V1.ExtendPlanRequest request)
    {
        (PlanScorer scorer, PlanTask task) = await OpenAsync(request.Task ?? new());
        Refusal.Unless(Enum.IsDefined(request.Route), "route", "is not a known route");
        Refusal.Unless(
            request.Width is > 0 and <= Drafting.MostWidth, "width", $"must be from 1 to {Drafting.MostWidth:N0}");
        Refusal.Unless(
            (long)request.Width * task.Samples.Count <= Drafting.MostClampings,
            "width",
            $"times the samples may be up to {Drafting.MostClampings:N0}");
        var drafting = new Drafting((PlanRoute)request.Route, request.Width, request.Seed)
        {
            GivenUp = HolesOf(request.GivenUp, "given_up").Holes,
            AddsPilots = request.AddsPilots,
            FastensPilotsFirst = request.FastensPilotsFirst,
        };
        return new V1.ExtendPlanResponse { Stretch = Counted(await scorer.ExtendAsync(task, drafting, cancellation)) };
    }

    public async Task<V1.ImprovePlanResponse> ImproveAsync(V1.ImprovePlanRequest request)
    {
        (PlanScorer scorer, PlanTask task) = await OpenAsync(request.Task ?? new());
        Refusal.Unless(request.Rounds is > 0 and <= 10_000, "rounds", "must be from 1 to 10,000");
        PlanStretch improved = await scorer.ImproveAsync(task, request.Rounds, request.Seed, cancellation);
        return new V1.ImprovePlanResponse { Stretch = Counted(improved) };
    }

    public async Task<V1.ArrangePlanResponse> ArrangeAsync(V1.ArrangePlanRequest request)
    {
        (PlanScorer scorer, PlanTask task) = await OpenAsync(request.Task ?? new());
        return new V1.ArrangePlanResponse { Stretch = Counted(await scorer.ArrangeAsync(task, cancellation)) };
    }

    private static V1.PlanStretch Counted(PlanStretch stretch)
    {
        Instruments.Solves.Add(stretch.Solves);
        return stretch.ToWire();
    }

    private static int[] DrawsOf(V1.WalkPlanRequest request)
    {
        IList<int> numbers = request.Samples;
        Refusal.Unless(
            numbers.Count > 0 && numbers.Count <= V1.Limits.Draws
            && numbers.All(number => number is >= 0 and <= 1_000_000_000)
            && numbers.Distinct().Count() == numbers.Count,
            "samples",
            $"must be the distinct numbers of 1 to {V1.Limits.Draws:N0} draws");
        return [.. numbers];
    }

    private async Task<Criterion> PrepareAsync(V1.Criterion? given, string prefix)
    {
        model.Stored.Joint.RequirePlannable("model_id");
        Refusal.Unless(
            given?.Objective == V1.Objective.DrillingGap, prefix + "criterion.objective", "must be the drilling gap");
        SolverRequests.RequireNoShims(given.ToUncheckedCriterion());
        return await model.PrepareAsync(given, cancellation);
    }

    private async Task<(PlanScorer, PlanTask)> OpenAsync(V1.PlanTask given)
    {
        Criterion criterion = await PrepareAsync(given.Criterion, "task.");
        var asked = await AskedSamples.InAsync(model, given.Samples, given.Draws, cancellation);
        Refusal.Unless(given.MinSpacing is >= 0 and < 1e12, "task.min_spacing", "must be a distance in mm");
        Refusal.Unless(given.MostInPlace >= 0, "task.most_in_place", "must not be negative");
        bool areGaps = given.Margins.All(margin => margin is >= 0 and < 1e9);
        Refusal.Unless(
            areGaps && (given.Margins.Count == 0 || given.Margins.Count == Holes),
            "task.margins",
            "must be empty, or hold a gap in mm for each hole");
        PlanRules rules = WirePlans.RulesOf(model.Shape, criterion, HolesOf(given.Pilots, "task.pilots")) with
        {
            Required = HolesOf(given.Required, "task.required"),
            Forbidden = HolesOf(given.Forbidden, "task.forbidden"),
            Spacing = given.MinSpacing > 0 ? new MinSpacing(given.MinSpacing, model.Shape.HoleDistance) : null,
            MostInPlace = given.MostInPlace > 0 ? given.MostInPlace : null,
        };
        var task = new PlanTask(rules, given.Steps.ToSteps(rules, "task.steps"), criterion, asked.Samples)
        {
            Margins = [.. given.Margins],
            IsDrawn = sample => asked.AsAsked(sample) >= model.Shape.Samples,
        };
        return (new PlanScorer(asked.Scorer), task);
    }

    private HoleSet HolesOf(IList<int> holes, string field) => holes.All(hole => (uint)hole < Holes)
        ? new HoleSet(holes.Distinct())
        : throw Refusal.Invalid(field, $"must hold hole indexes from 0 to {Holes - 1}");
}
