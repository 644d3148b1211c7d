using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Tests.Support;

/// <summary>Short ways to state a test's constraints.</summary>
internal static class Criteria
{
    /// <summary>An infinite force is no limit.</summary>
    public static Criterion WithForceLimit(this Criterion criterion, double force) =>
        criterion with { Limits = double.IsFinite(force) ? new(new ContactForceLimit(force)) : LoadLimits.None };

    public static ShopRules Rules(
        JointShape joint, Layout? required = null, Layout? forbidden = null, double minSpacing = 0)
    {
        HoleRule?[] rules =
        [
            required?.Count > 0 ? new RequiredHoles(required) : null,
            forbidden?.Count > 0 ? new ForbiddenHoles(forbidden) : null,
            minSpacing > 0 ? new MinSpacing(minSpacing, joint.HoleDistance) : null,
        ];
        return new ShopRules(joint, rules.OfType<HoleRule>());
    }
}
