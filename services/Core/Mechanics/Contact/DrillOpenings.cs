using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Contact;

/// <summary>The part of the stack that a tool pushes on.</summary>
public enum ToolSide
{
    /// <summary>The drill pushes the bottom part away.</summary>
    Bottom,

    /// <summary>A pressure foot pushes the top part down.</summary>
    Top,
}

/// <summary>
/// How far a unit force at each hole opens every free gap: −Sₚ Cₚ e, with p the part that the tool pushes down. It
/// loads one part alone, so this is no column of M. It serves every aircraft, and any number of threads.
/// </summary>
public abstract class DrillOpenings(JointShape shape, ToolSide side)
{
    /// <summary>The parts whose compliance it needs.</summary>
    public IEnumerable<int> LoadedParts => shape.Holes.Select(LoadedAt).Distinct();

    private protected JointShape Shape => shape;

    /// <summary>The length of a hole's row, with its padding.</summary>
    private protected int Length { get; } = SquareMatrix.Padded(shape.Rows);

    internal abstract Span<double> this[int hole] { get; }

    /// <summary>The openings of a piece of the joint, whose holes and points are these.</summary>
    internal DrillOpenings Among(JointShape piece, int[] holes, int[] points)
    {
        var among = new DenseOpenings(piece, side);
        for (int hole = 0; hole < holes.Length; hole++)
            Gather(holes[hole], points, among[hole]);
        return among;
    }

    private protected abstract void Gather(int hole, int[] points, Span<double> target);

    /// <param name="partRow">The row that the loaded part's compliance has at the hole.</param>
    private protected void Form(ComplianceSum sum, int hole, double[] partRow, Span<double> row)
    {
        int[] points = shape.Holes[hole].Points;
        if (side == ToolSide.Bottom)
        {
            sum.FormRow(points[^1], [], partRow, row);
            return;
        }

        // A contact force lifts the part above it, and the foot does the opposite.
        sum.FormRow(points[0], partRow, [], row);
        foreach (ref double opening in row)
            opening = -opening;
    }

    private protected int LoadedAt(Hole hole) =>
        side == ToolSide.Bottom ? shape.Points[hole.Points[^1]].Lower : shape.Points[hole.Points[0]].Upper;
}
