using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Tests.Support;

/// <summary>A flat joint in which every part covers every node, in a form that a test can change with `with`.</summary>
internal sealed record FlatShape(double[] X, double[] Y, int[] HoleNodes, double[] HoleForces, int Parts, int Samples)
{
    public IReadOnlyList<int>? ZoneNodes { get; init; }

    /// <summary>By hole, or null for constant forces.</summary>
    public double[]? Stiffnesses { get; init; }

    /// <summary>By hole, or null if none has a thrust of its own.</summary>
    public double?[]? Thrusts { get; init; }

    public int Nodes => X.Length;

    public int Holes => HoleNodes.Length;

    public int Interfaces => Parts - 1;

    public JointShape ToJointShape()
    {
        int[] stack = [.. Enumerable.Range(0, Parts)];
        Place[] places = [.. X.Zip(Y, (x, y) => new Place(x, y))];
        Tooling ToolingAt(int hole) => new(Stiffnesses?[hole] ?? 0, Thrusts?[hole]);
        return new JointShape(places, _ => stack, HoleNodes.Zip(HoleForces), Samples, ZoneNodes, toolingAt: ToolingAt);
    }

    public double HoleDistance(int hole, int other) =>
        double.Hypot(X[HoleNodes[hole]] - X[HoleNodes[other]], Y[HoleNodes[hole]] - Y[HoleNodes[other]]);
}
