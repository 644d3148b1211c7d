using FixtureMesh.ContactSolver.Caching;
using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Inspecting;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Wire;

namespace FixtureMesh.ContactSolver;

/// <summary>Answers the calls about a feeler gauge.</summary>
internal static class GaugeAnswers
{
    public static async Task<V1.ChooseGaugePlacesResponse> ChooseAsync(
        LoadedModel model, V1.ChooseGaugePlacesRequest request, CancellationToken cancellation)
    {
        Criterion criterion = await model.PrepareAsync(request.Criterion, cancellation);
        SolverRequests.RequireNoShims(criterion);
        Draws draws = await model.PrepareAsync(request.Draws, cancellation);
        Layout layout = SolverRequests.ToLayout(request.Layout, model.Shape, "layout");
        bool areDraws = request.HardDraws.Count > 0 && request.HardDraws.All(draw => draw >= 0);
        Refusal.Unless(areDraws, "hard_draws", "must hold the number of at least one draw");
        bool isCount = request.Count > 0 && request.Count <= V1.Limits.Readings;
        Refusal.Unless(isCount, "count", $"must be from 1 to {V1.Limits.Readings}");
        int[] reached = Reached(model, JudgedPoints(model.Shape, layout, criterion));
        var asked = new PlaceRequest(layout, criterion, draws, request.HardDraws, reached, request.Count);
        GaugePlace[] places = await model.Scorer.Draws.ChoosePlacesAsync(asked, cancellation);
        return new V1.ChooseGaugePlacesResponse { Places = { places.Select(WireReadings.ToWire) } };
    }

    public static async Task<V1.WeighReadingsResponse> WeighAsync(
        LoadedModel model, V1.WeighReadingsRequest request, CancellationToken cancellation)
    {
        Draws draws = await model.PrepareAsync(request.Draws, cancellation);
        Refusal.Unless(draws.Observed.Count > 0, "draws.observed", "is required");
        Weighing weighing = await model.Scorer.Draws.WeighAsync(draws, request.Checked, cancellation);
        return new V1.WeighReadingsResponse
        {
            Weighing = new V1.Weighing
            {
                Plausibility = weighing.Plausibility,
                Explained = weighing.IsExplained,
                Suspect = weighing.IsSuspect,
                Unseen = { weighing.Unseen.Select(hole => model.Stored.Joint.Holes[hole].Id) },
                Faults = { weighing.Faults.Select(fit => ToWire(fit.Fault, fit.Plausibility, model.Stored.Joint)) },
            },
            Covariance = draws.Observed.Count == 1
                ? ToWire(await model.Scorer.Draws.CovarianceAsync(draws, cancellation))
                : null,
        };
    }

    /// <summary>Where the tolerance applies, but for under the fasteners. Elsewhere a wider gap is no fault.</summary>
    private static IEnumerable<int> JudgedPoints(JointShape shape, Layout layout, Criterion criterion)
    {
        IEnumerable<int> judged = criterion.Objective.IsJudgedAtRest
            ? shape.ZonePoints
            : shape.Holes.Where(hole => hole.Tooling.Thrust != 0).SelectMany(hole => hole.Points);
        return judged.Except(layout.Holes.SelectMany(hole => shape.Holes[hole].Points));
    }

    private static int[] Reached(LoadedModel model, IEnumerable<int> free)
    {
        JointShape shape = model.Shape;
        if (model.Stored.Joint.InspectionZone is not { } zone)
            return [.. free.Order()];
        IEnumerable<int> named =
            from reached in zone.Interfaces
            from point in reached.Nodes.SelectMany(shape.PointsAt)
            where shape.Points[point].Upper == model.Stack.Interfaces[reached.InterfaceIndex].Upper
            select point;
        IEnumerable<int> atHoles = zone.FreeHoles ? shape.Holes.SelectMany(hole => hole.Points) : [];
        return [.. free.Intersect(named.Concat(atHoles)).Order()];
    }

    private static V1.LikelyFault ToWire(Fault fault, double plausibility, V1.Joint joint) => new()
    {
        Kind = (V1.FaultKind)fault.Kind,
        Hole = fault.Kind is FaultKind.MissingFastener or FaultKind.LooseFastener ? joint.Holes[fault.Index].Id : "",
        Reading = fault.Kind == FaultKind.WrongReading ? fault.Index : 0,
        ForceShare = fault.ForceShare,
        Plausibility = plausibility,
    };

    private static V1.ReadingCovariance ToWire(ReadingCovariance covariance) => new()
    {
        Readings = { covariance.Readings },
        Gaps = { covariance.Gaps },
        Forces = { covariance.Forces },
        Stiffness = { covariance.Stiffness },
        Fit = { covariance.Fit },
    };
}
