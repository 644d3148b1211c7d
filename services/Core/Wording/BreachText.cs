using FixtureMesh.Domain;

namespace FixtureMesh.Wording;

/// <summary>Says how a layout breaks a hole rule.</summary>
public static class BreachText
{
    public static string Of(Breach breach, V1.Joint joint)
    {
        string[] ids = [.. breach.Holes.Select(hole => joint.Holes[hole].Id)];
        string holes = ids is [string only] ? $"hole {only} is" : $"holes {Words.Some(ids)} are";
        return breach.Rule switch
        {
            RequiredHoles => $"{holes} required, and not fastened",
            FastenersInPlace { Steps: Sequence } =>
                $"{holes} in place already, so the steps must begin as they were done",
            FastenersInPlace => $"{holes} in place already, and not in the layout",
            ForbiddenHoles => $"{holes} both fastened and forbidden",
            MinSpacing rule => $"{string.Join(" and ", ids)} are under {rule.Spacing} mm apart",
            _ => $"{holes} against {breach.Rule.Rule.Noun()}",
        };
    }
}
