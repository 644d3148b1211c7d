using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using Grpc.Core;

namespace FixtureMesh.Wire;

/// <summary>Converts and checks a criterion. The field of each load case and each load limit is named here.</summary>
public static class WireCriteria
{
    private const double DefaultTolerance = 0.2;

    private static readonly Dictionary<V1.Objective, Objective> Objectives = Objective.All.ToDictionary(ToWire);

    public static V1.Objective ToWire(this Objective objective) => Enum.Parse<V1.Objective>(objective.Name);

    public static V1.Criterion ToWire(this Criterion criterion)
    {
        var wire = new V1.Criterion { Objective = criterion.Objective.ToWire(), Tolerance = criterion.Tolerance };
        foreach (ContactForceLimit limit in criterion.Limits.All.OfType<ContactForceLimit>())
            wire.MaxContactForce = limit.Most;
        WireProtection.Write(criterion, wire);
        if (criterion.LoadCase is Drill drill)
            (wire.DrillThrust, wire.PressureFoot) = (drill.Thrust, drill.Foot);
        return wire;
    }

    /// <summary>Checks a criterion and fills in its defaults.</summary>
    public static Criterion ToCriterion(this V1.Criterion? criterion, string field)
    {
        criterion ??= new();
        Criterion filled = criterion.ToUncheckedCriterion();
        Refusal.Unless(filled.Tolerance is >= 1e-9 and <= 1e9, field + ".tolerance", "must be a gap in mm, above 0");
        Refusal.Unless(Enum.IsDefined(criterion.Objective), field + ".objective", "is not a known objective");
        Refusal.Unless(
            criterion.MaxContactForce is 0 or (>= 1e-9 and < 1e18),
            field + ".max_contact_force",
            "must be a force in N, above 0");
        Refusal.Unless(criterion.DrillThrust is >= 0 and < 1e15, field + ".drill_thrust", "must be a force in N");
        Refusal.Unless(criterion.PressureFoot is >= 0 and < 1e15, field + ".pressure_foot", "must be a force in N");
        Refusal.Unless(
            criterion.PressureFoot == 0 || filled.LoadCase is Drill, field + ".pressure_foot", "needs a drill thrust");
        criterion.RequireWellFormed(field);
        return filled;
    }

    /// <summary>The same, and that no hole of a joint would go undrilled for want of a thrust.</summary>
    public static Criterion ToCriterion(this V1.Criterion? criterion, string field, V1.Joint joint)
    {
        Criterion filled = criterion.ToCriterion(field);
        if (filled.LoadCase is Drill { Thrust: 0 } && joint.Holes.FirstOrDefault(hole => !hole.HasThrust) is { } bare)
            throw Refusal.Invalid(field + ".drill_thrust", $"is needed, since hole {bare.Id} has no thrust of its own");
        Refusal.Unless(
            joint.MeasuredWith.Count == 0 || !(criterion?.MaxContactForce > 0),
            field + ".max_contact_force",
            "cannot be checked, since gaps that were measured with fasteners in place do not show the contact forces");
        criterion?.RequireFits(joint, field);
        return filled;
    }

    /// <summary>An older solver would leave the foot out, and say nothing.</summary>
    public static void RequireFootKnown(this V1.Criterion criterion, bool isKnown)
    {
        const string Cause = "a solver is too old for a pressure foot; upgrade it";
        if (criterion.PressureFoot > 0 && !isKnown)
            throw new RpcException(new Status(StatusCode.FailedPrecondition, Cause));
    }

    public static Criterion ToUncheckedCriterion(this V1.Criterion? criterion)
    {
        criterion ??= new();
        Objective objective = Objectives.GetValueOrDefault(criterion.Objective, Objective.All[0]);
        bool drills = criterion.HasDrillThrust || objective.Gap == Drill.UnderTheDrill;
        LoadLimit[] ofForce = criterion.MaxContactForce > 0 ? [new ContactForceLimit(criterion.MaxContactForce)] : [];
        LoadLimit[] limits = [.. ofForce, .. WireProtection.LimitsOf(criterion)];
        return new Criterion(objective, criterion.HasTolerance ? criterion.Tolerance : DefaultTolerance)
        {
            LoadCase = drills ? new Drill(criterion.DrillThrust) { Foot = criterion.PressureFoot } : LoadCase.AtRest,
            Limits = limits.Length > 0 ? new LoadLimits(limits) : LoadLimits.None,
            ReportsStrain = criterion.Strain,
            Shimming = criterion.ToShimming(),
            LiquidShim = criterion.LiquidShim,
        };
    }
}
