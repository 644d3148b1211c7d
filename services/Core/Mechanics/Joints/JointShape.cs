namespace FixtureMesh.Mechanics.Joints;

/// <summary>A joint without its matrices and gaps. Nodes and holes are numbered in the order of their tables; units are mm and N.</summary>
public sealed record JointShape(double[] X, double[] Y, int[] HoleNodes, double[] HoleForces, int Parts, int Samples)
{
    /// <summary>The nodes at which the gap counts.</summary>
    public IReadOnlyList<int> ZoneNodes { get; init; } = [.. Enumerable.Range(0, X.Length)];

    public int Nodes => X.Length;

    public int Holes => HoleNodes.Length;

    public int Interfaces => Parts - 1;

    /// <summary>Each node's position along the joint's longer side, then across it.</summary>
    public (double Along, double Across)[] Positions()
    {
        bool isWide = X.Max() - X.Min() >= Y.Max() - Y.Min();
        return [.. X.Select((x, node) => isWide ? (x, Y[node]) : (Y[node], x))];
    }

    public double Distance(int node, int other) => Math.Sqrt((X[node] - X[other]) * (X[node] - X[other]) + (Y[node] - Y[other]) * (Y[node] - Y[other]));

    public double HoleDistance(int hole, int other) => Distance(HoleNodes[hole], HoleNodes[other]);

    /// <summary>Holes exactly the spacing apart are not too close, whatever rounding their coordinates have.</summary>
    public bool AreTooClose(int hole, int other, double spacing) => HoleDistance(hole, other) < spacing - 1e-6;
}
