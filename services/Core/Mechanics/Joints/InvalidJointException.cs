namespace FixtureMesh.Mechanics.Joints;

/// <summary>A joint's data cannot describe elastic parts. The message is for the engineer who supplied it.</summary>
public class InvalidJointException(string message) : Exception(message);
