using FixtureMesh.Domain;
using FixtureMesh.Hosting.Calls;
using Grpc.Core;
using static FixtureMesh.V1.JointLookups;
using static FixtureMesh.V1.NewerFeatures;

namespace FixtureMesh.Wire;

/// <summary>Converts and checks what a criterion says of strain, pressure and shims.</summary>
public static class WireProtection
{
    /// <summary>
    /// In microstrain. A lower limit is surely in another unit. The verifier asks with one that is a trifle stricter.
    /// </summary>
    private const double LeastStrainLimit = 0.999, MostStrainLimit = 1e6;

    private const string StrainRange = "must be from 1 to 1,000,000 microstrain; a strain of 0.3% is 3000";

    /// <summary>Adds the limits that the joint gives its parts, unless the criterion has others for them.</summary>
    public static void TakePartLimits(this V1.Criterion criterion, V1.Joint joint)
    {
        foreach (V1.Part part in joint.Parts.Where(part => part.MaxStrain > 0))
            criterion.PartMaxStrain.TryAdd(part.Name, part.MaxStrain);
    }

    /// <summary>Only a run chooses a check force.</summary>
    public static void RequireCheckForce(this Criterion criterion) => Refusal.Unless(
        criterion.Shimming?.IsLeftToSearch != true, "criterion.check_force", "is needed to shim a given layout");

    public static void RequireStrainLimit(double limit, string field) =>
        Refusal.Unless(limit is >= LeastStrainLimit and <= MostStrainLimit, field, StrainRange);

    /// <summary>An older solver would leave all this out, and say nothing.</summary>
    public static void RequireProtectionKnown(this V1.Criterion? criterion, V1.Joint joint, bool isKnown)
    {
        const string Cause = "a solver is too old for strain, pressure, shims and fasteners' feet; upgrade it";
        if (!isKnown && criterion.NeedsProtectionKnown(joint))
            throw new RpcException(new Status(StatusCode.FailedPrecondition, Cause));
    }

    /// <summary>
    /// Why the strain of a part that is not rigid is not known, or what it leaves out. It may be empty.
    /// </summary>
    public static string StrainNote(this V1.Part part) => part switch
    {
        { Inside.UnreadElements: [_, ..] types } =>
            $"its elements of type {string.Join(", ", types)} have no faces, so their strain is not read or limited",
        { Inside: not null } => "",
        { NoInside.Length: > 0 } => part.NoInside,
        _ => "the joint was stored without its parts' meshes. Store it again from its files, and ask for strain",
    };

    internal static IEnumerable<LoadLimit> LimitsOf(V1.Criterion criterion)
    {
        IEnumerable<(string, double)> own = criterion.PartMaxStrain
            .OrderBy(part => part.Key, StringComparer.Ordinal)
            .Select(part => (part.Key, part.Value));
        if (criterion.MaxStrain > 0 || criterion.PartMaxStrain.Count > 0)
            yield return new StrainLimit(criterion.MaxStrain, [.. own]);
        if (criterion.MaxPressure > 0)
            yield return new PressureLimit(criterion.MaxPressure);
        if (criterion.MaxPullUp > 0)
            yield return new PullUpLimit(criterion.MaxPullUp);
    }

    internal static Shimming? ToShimming(this V1.Criterion criterion) =>
        criterion.Shims() ? new Shimming(criterion.CheckForce) : null;

    internal static void Write(Criterion criterion, V1.Criterion wire)
    {
        wire.Strain = criterion.ReportsStrain;
        if (criterion.Limits.Strain is { } strain)
        {
            wire.MaxStrain = strain.Own.Count > 0 ? strain.Usual : strain.Most;
            foreach ((string part, double most) in strain.Own)
                wire.PartMaxStrain[part] = most;
        }

        wire.MaxPressure = criterion.Limits.All.OfType<PressureLimit>().FirstOrDefault()?.Most ?? 0;
        wire.MaxPullUp = criterion.Limits.All.OfType<PullUpLimit>().FirstOrDefault()?.Most ?? 0;
        (wire.CheckForce, wire.LiquidShim) = (criterion.Shimming?.CheckForce ?? 0, criterion.LiquidShim);
    }

    internal static void RequireWellFormed(this V1.Criterion criterion, string field)
    {
        static bool IsAmount(double value) => value is 0 or (>= 1e-9 and < 1e15);

        if (criterion.MaxStrain != 0)
            RequireStrainLimit(criterion.MaxStrain, field + ".max_strain");
        foreach (double limit in criterion.PartMaxStrain.Values)
            RequireStrainLimit(limit, field + ".part_max_strain");
        Refusal.Unless(IsAmount(criterion.MaxPressure), field + ".max_pressure", "must be a pressure in MPa, above 0");
        Refusal.Unless(IsAmount(criterion.CheckForce), field + ".check_force", "must be a force in N, above 0");
        Refusal.Unless(IsAmount(criterion.MaxPullUp), field + ".max_pull_up", "must be in N per mm, and above 0");
        Refusal.Unless(IsAmount(criterion.LiquidShim), field + ".liquid_shim", "must be a thickness in mm");
        Refusal.Unless(
            criterion.MaxPullUp == 0 || criterion.Shims(),
            field + ".max_pull_up",
            "limits the check force of shims; give a check force, or search for shims");
    }

    /// <summary>Refuses a limit that could not be checked on a joint.</summary>
    internal static void RequireFits(this V1.Criterion criterion, V1.Joint joint, string field)
    {
        Refusal.Unless(
            joint.MeasuredWith.Count == 0 || !criterion.ProtectsTheParts(),
            field,
            "strain, pressure and shims need gaps that were measured with no fastener in place. Other gaps do not "
                + "show the contact forces");
        foreach (string name in criterion.PartMaxStrain.Keys)
            RequireElasticPart(name, joint, field + ".part_max_strain");
        foreach (V1.Part part in joint.Parts.Where(part => !part.Rigid && part.Inside is null))
            RequireNoLimit(part, joint, criterion, field);

        double strongest = joint.Holes.Max(joint.ForceOf);
        Refusal.Unless(
            criterion.CheckForce <= strongest,
            field + ".check_force",
            $"must not exceed the fasteners' full force of {strongest:G6} N");
    }

    private static void RequireElasticPart(string name, V1.Joint joint, string field)
    {
        string[] names = [.. joint.Parts.Select(part => part.Name)];
        V1.Part named = joint.Parts.FirstOrDefault(part => part.Name == name)
            ?? throw Refusal.Invalid(field, $"the joint has no part '{name}'; it has {string.Join(", ", names)}");
        Refusal.Unless(!named.Rigid, field, $"{name} is rigid, and has no strain");
    }

    private static void RequireNoLimit(V1.Part bare, V1.Joint joint, V1.Criterion criterion, string field)
    {
        string lack = $"cannot be checked for {bare.Name}: {bare.StrainNote()}";
        Refusal.Unless(!criterion.PartMaxStrain.ContainsKey(bare.Name), field + ".part_max_strain", lack);
        bool hasOthers = joint.Parts.Any(part => part.Inside is not null);
        string remedy = hasOthers ? ". To limit only the other parts, give each a limit of its own" : "";
        Refusal.Unless(criterion.MaxStrain == 0, field + ".max_strain", lack + remedy);
    }
}
