namespace FixtureMesh.Mechanics.Joints;

/// <summary>A stiffness that cannot be inverted, since nothing holds the part or a piece of it.</summary>
public sealed class FreePartException(string sign) : InvalidJointException(
    $"the part is free to move: {sign}; {Advice}")
{
    public const string Advice = "hold it with supports, or say \"floating\": true if only the fasteners hold it";

    /// <summary>How that showed.</summary>
    public string Sign => sign;
}
