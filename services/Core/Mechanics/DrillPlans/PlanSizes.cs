using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.DrillPlans;

/// <summary>The sizes of joint at which the search for a drill plan changes its ways.</summary>
public static class PlanSizes
{
    /// <summary>With so few holes every change is tried, and a wide beam is an exhaustive search.</summary>
    public static bool IsTiny(int holes) => holes <= 14;

    /// <summary>A large joint is searched in patches.</summary>
    public static bool IsLarge(JointShape shape) => shape.Rows > (shape.Holes.Length > 96 ? 900 : 2500);

    /// <summary>Whether taking a plan's steps on every aircraft takes many seconds.</summary>
    public static bool IsCostlyToWalk(JointShape shape, int aircraft) =>
        IsLarge(shape) && (double)shape.Rows * shape.Rows * aircraft > 1e8;
}
