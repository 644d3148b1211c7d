using FixtureMesh.Documents.Shapes;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.Pure.Shapes;

public class DrawingTests
{
    /// <summary>The ring has 120 columns of nodes on a radius of 1,350 mm, and is 66 mm wide.</summary>
    [Fact]
    public void Ring_InSpace_IsCoveredOnceAllRound()
    {
        Joint ring = CurvedJoints.Ring().Joint;

        int[][] triangles = [.. JointDrawings.Of(ring).Triangles.Chunk(3)];

        Vector3D PlaceOf(int node) => Vector3D.Of(ring.Nodes[node].Place);
        double AreaOf(int[] at) => (PlaceOf(at[1]) - PlaceOf(at[0])).Cross(PlaceOf(at[2]) - PlaceOf(at[0])).Length / 2;
        Assert.Equal(120 * 2 * 1350 * Math.Sin(Math.PI / 120) * 66, triangles.Sum(AreaOf), 1.0);
        Assert.Distinct(triangles.SelectMany(at => new[] { (at[0], at[1]), (at[1], at[2]), (at[2], at[0]) }));
    }

    [Fact]
    public void Splice_HasCellsForEachPairOnItsOwnNodes_AndNoSeam()
    {
        Joint splice = CurvedJoints.Splice().Joint;

        V1.JointDrawing drawing = JointDrawings.Of(splice);

        Assert.Equal(new MapShapes(splice).Whole.Mesh.Triangles.Count(), drawing.Triangles.Count / 3);
        Assert.All(drawing.Pairs, pair => Assert.Equal(pair.Nodes.Count, pair.Cells.Sizes.Count));
        Assert.All(drawing.Cells.Sizes, corners => Assert.Equal(4, corners));
        Assert.Equal(2 * drawing.Cells.Sizes.Sum(), drawing.Cells.Corners.Count);
    }
}
