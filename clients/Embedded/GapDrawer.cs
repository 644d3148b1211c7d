using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Gaps;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.Embedded;

/// <summary>Draws gaps like a joint's measured ones. It needs no service to be running, and stores nothing.</summary>
/// <param name="measured">One or more gaps, each by interface and then node.</param>
public sealed class GapDrawer(Joint joint, IReadOnlyList<double[]> measured, int mostModes, long seed)
{
    private readonly SeededRandom _random = new(seed);
    private readonly GapCloud _cloud = new(PlacesByInterface(joint), measured, mostModes);

    public int Modes => _cloud.Modes;

    /// <summary>The share of the measurements' variance that the kept modes carry.</summary>
    public double VarianceKept => _cloud.VarianceKept;

    public double[] Draw(double roughness, double correlationLength) =>
        _cloud.Draw(_random, roughness, correlationLength);

    private static Place[][] PlacesByInterface(Joint joint) =>
    [
        .. new JointStack(joint).Interfaces
            .Select(face => Array.ConvertAll(face.Nodes, node => joint.Nodes[node].ToPlace())),
    ];
}
