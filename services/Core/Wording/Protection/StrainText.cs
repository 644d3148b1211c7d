using FixtureMesh.Domain;
using FixtureMesh.Wire;
using FixtureMesh.Wording.Warnings;

namespace FixtureMesh.Wording;

/// <summary>The strain of the parts, for people.</summary>
public static class StrainText
{
    /// <summary>As in "200 microstrain in skin, and 300 in any other part".</summary>
    public static string Limits(StrainLimit limit)
    {
        string own = string.Join(", ", limit.Own.Select(part => $"{part.Most} microstrain in {part.Part}"));
        return limit.Usual > 0 ? $"{own}, and {limit.Usual} in any other part" : own;
    }

    /// <summary>One line for each part that has a strain, and one for the contact pressure.</summary>
    public static IEnumerable<string> Lines(V1.PartLoading? loading, bool namesAircraft)
    {
        if (loading is null)
            yield break;
        foreach (V1.PartStrain part in loading.Parts.Where(part => part.HasMaxStrain))
            yield return Of(part, namesAircraft);
        if (loading.WorstStep is { StrainUse: > 1 } step && !loading.Parts.Any(part => part.OverLimit))
            yield return $"those are with all fasteners tight; one by one, step {step.Step} would exceed a limit";
        yield return loading.PressureNode.Length > 0
            ? $"the contact pressure is up to {loading.MaxPressure:G3} MPa, at node {loading.PressureNode}"
            : "the parts touch nowhere, so there is no contact pressure";
    }

    /// <summary>Whether a run can give a part's strain.</summary>
    public static string OfAStoredPart(V1.Part part)
    {
        string limit = part.MaxStrain > 0 ? $", and is limited to {part.MaxStrain} microstrain" : "";
        string note = part.StrainNote() is [_, ..] text ? $": {text}" : "";
        return $"that of {part.Name} {(part.Inside is null ? "is not known" : "can be worked out")}{limit}{note}";
    }

    /// <summary>The doubts about the strain of a drill plan, which has no findings for its parts.</summary>
    public static IEnumerable<string> LeftOutOfAPlan(V1.RunSpec spec, V1.Joint joint) =>
        spec.DrillPlan is not null && V1.NewerFeatures.WantsInsides(spec.Criterion)
            ? Doubts(joint.Parts.Where(part => !part.Rigid)
                .Select(part => (part.Name, part.Inside is not null, part.StrainNote())))
            : [];

    /// <summary>The warning for a list of layouts of constant forces, which has no order to check.</summary>
    public static IEnumerable<string> OfAList(Criterion criterion) =>
        criterion.Limits is { Strain: null, HasOneOnPressure: false }
            ? []
            :
            [
                "the limits are checked with all fasteners tight, and tightening them one by one may exceed them. "
                    + "To check each step, solve a layout as a sequence",
            ];

    /// <summary>Whether constant forces exceed a limit while they are tightened one by one.</summary>
    public static bool IsOverOnTheWay(V1.PartLoading? loading, Criterion criterion) =>
        loading?.WorstStep is { } step && criterion.Limits.Strain?.AllowsUse(step.StrainUse) == false;

    internal static IEnumerable<string> OfAPlan(Measures measures)
    {
        if (measures.Has(Measure.MaxStrain))
            yield return $"up to {measures[Measure.MaxStrain]:F1} microstrain, after any step";
        if (measures.Has(Measure.MaxPressure))
            yield return $"the contact pressure is up to {measures[Measure.MaxPressure]:G3} MPa, after any step";
    }

    internal static IEnumerable<string> Warnings(Subject subject)
    {
        V1.PartLoading? loading = subject.Findings?.Loading;
        IEnumerable<V1.PartStrain> parts = loading?.Parts ?? [];
        foreach (string doubt in Doubts(parts.Select(part => (part.Part, part.HasMaxStrain, part.Note))))
            yield return doubt;
        if (IsOverOnTheWay(loading, subject.Criterion) && !loading!.Parts.Any(part => part.OverLimit))
        {
            yield return "do not tighten the fasteners fully one by one: in this order, the strain is "
                + $"{loading.WorstStep.StrainUse:F2} times its limit after step {loading.WorstStep.Step}, at "
                + $"{loading.WorstStep.Hole}. Put all of them in, and raise their forces together";
        }
    }

    private static IEnumerable<string> Doubts(IEnumerable<(string Name, bool IsRead, string Note)> parts) =>
        from part in parts
        where part.Note.Length > 0
        group part.Name by (part.IsRead, part.Note) into alike
        let names = string.Join(" and ", alike)
        let subject = alike.Key.IsRead ? names : $"the strain of {names} is not known"
        select $"{subject}: {alike.Key.Note}";

    private static string Of(V1.PartStrain part, bool namesAircraft)
    {
        string size = part.Limit > 0
            ? $"{MeasureText.Load(new StrainLimit(part.Limit, []), part.MaxStrain)}, "
                + $"{(part.OverLimit ? "OVER" : "within")} its limit of {part.Limit}"
            : $"{part.MaxStrain:F1} microstrain";
        string element = part.Element > 0 ? $" on element {part.Element}" : "";
        string aircraft = namesAircraft ? $" of {Words.Aircraft(part.Sample)}" : "";
        string stress = part.HasMaxStress ? $"; von Mises stress up to {part.MaxStress:F1} MPa" : "";
        return $"{part.Part}: {size}, at {Words.Place(part.Place ?? new())}{element}{aircraft}{stress}";
    }
}
