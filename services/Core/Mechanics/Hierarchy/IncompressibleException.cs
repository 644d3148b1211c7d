using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Hierarchy;

/// <summary>The part may be sound, but no hierarchical compliance is true enough to it.</summary>
public sealed class IncompressibleException(string message) : InvalidJointException(message);
