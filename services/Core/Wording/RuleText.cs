using FixtureMesh.Wire;

namespace FixtureMesh.Wording;

/// <summary>A request's drill and shop rules in full, for a reader who does not have the request.</summary>
public static class RuleText
{
    /// <summary>Empty if nothing is drilled.</summary>
    public static string Drill(V1.RunSpec spec) =>
        spec.Criterion.ToUncheckedCriterion().LoadCase is Domain.Drill drill ? MeasureText.Of(drill) : "";

    /// <summary>Empty if there are none.</summary>
    public static string Rules(V1.RunSpec spec)
    {
        bool isByAllowed = spec.Allowed.Count > 0;
        string?[] rules =
        [
            spec.Required.Count > 0 ? $"required: {string.Join(", ", spec.Required)}" : null,
            isByAllowed ? $"allowed: {string.Join(", ", spec.Allowed)}" : null,
            spec.Forbidden.Count > 0 && !isByAllowed ? $"forbidden: {string.Join(", ", spec.Forbidden)}" : null,
            spec.MinSpacing > 0 ? $"fasteners at least {spec.MinSpacing} mm apart" : null,
            .. spec.Criterion.ToUncheckedCriterion().Limits.All.Select(MeasureText.Of),
        ];
        return string.Join("; ", rules.OfType<string>());
    }
}
