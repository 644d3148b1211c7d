using FixtureMesh.Domain;

namespace FixtureMesh.Wording;

/// <summary>Says how a layout breaks a hole rule.</summary>
public static class BreachText
{
    private const int MostNamed = 8;

    public static string Of(Breach breach, V1.Joint joint)
    {
        string[] ids = [.. breach.Holes.Take(MostNamed).Select(hole => joint.Holes[hole].Id)];
        string others = breach.Holes.Count > MostNamed ? $" and {breach.Holes.Count - MostNamed:N0} more" : "";
        string holes = ids is [string only] ? $"hole {only} is" : $"holes {string.Join(", ", ids)}{others} are";
        return breach.Rule switch
        {
            RequiredHoles => $"{holes} required, and not fastened",
            ForbiddenHoles => $"{holes} both fastened and forbidden",
            MinSpacing rule => $"{string.Join(" and ", ids)} are under {rule.Spacing} mm apart",
            _ => $"{holes} against {breach.Rule.Rule.Noun()}",
        };
    }
}
