using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.LooseParts;

namespace FixtureMesh.Tests.Support;

/// <summary>A flat joint in which every part covers every node, in a form that a test can change with `with`.</summary>
internal sealed record FlatShape(double[] X, double[] Y, int[] HoleNodes, double[] HoleForces, int Parts, int Samples)
{
    public IReadOnlyList<int>? ZoneNodes { get; init; }

    /// <summary>By hole, or null for constant forces.</summary>
    public double[]? Stiffnesses { get; init; }

    /// <summary>By hole, or null if none has a thrust of its own.</summary>
    public double?[]? Thrusts { get; init; }

    /// <summary>The parts that have no supports.</summary>
    public int[] Floating { get; init; } = [];

    public int Nodes => X.Length;

    public int Holes => HoleNodes.Length;

    public int Interfaces => Parts - 1;

    public JointShape ToJointShape()
    {
        int[] stack = [.. Enumerable.Range(0, Parts)];
        Place[] places = [.. X.Zip(Y, (x, y) => new Place(x, y))];
        Tooling ToolingAt(int hole) => new(Stiffnesses?[hole] ?? 0, Thrusts?[hole]);
        return new JointShape(
            places, _ => stack, HoleNodes.Zip(HoleForces), Samples, ZoneNodes, toolingAt: ToolingAt,
            looseParts: Floating.Select(part => new LoosePart(part, RigidMotions())));
    }

    public double[][] RigidMotions() => Mechanics.LooseParts.RigidMotions.Of(
        [.. X.Zip(Y, (x, y) => new Place(x, y))], [.. X.Select(_ => new Place(0, 0, 1))]);

    public double HoleDistance(int hole, int other) =>
        double.Hypot(X[HoleNodes[hole]] - X[HoleNodes[other]], Y[HoleNodes[hole]] - Y[HoleNodes[other]]);
}
