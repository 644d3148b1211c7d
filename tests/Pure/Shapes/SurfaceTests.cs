using CsCheck;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Tests.Pure.Shapes;

public class SurfaceTests
{
    [Theory]
    [InlineData(0, 360, 20)]
    [InlineData(0, 250, 3)]
    [InlineData(25, 360, 20)]
    [InlineData(60, 100, 20)]
    public void Unroll_OfACylinderOrCone_KeepsLengthsAndArea(double slope, double degrees, double rowPitch)
    {
        const int Columns = 120, Rows = 5;
        (double sine, double cosine) = double.SinCosPi(slope / 180);
        double Angle(int node) => double.DegreesToRadians(degrees * (node / Rows) / Columns);
        double Radius(int node) => 500 + sine * rowPitch * (node % Rows);
        Vector3D Outward(int node) => new(0, Math.Sin(Angle(node)), Math.Cos(Angle(node)));
        int[] nodes = [.. Enumerable.Range(0, Columns * Rows)];
        Vector3D[] truth = Array.ConvertAll(nodes, node => Outward(node) * cosine - Vector3D.Axis(0) * sine);
        var points = new Neighbours(Array.ConvertAll(
            nodes, node => Outward(node) * Radius(node) + Vector3D.Axis(0) * (cosine * rowPitch * (node % Rows))));
        var surface = new Surface(points, truth);

        (double X, double Y)[] map = surface.Unroll();

        double Stretch(int node) => Box.Distance(map[node], map[node + Rows]) / (Radius(node) * Angle(Rows));
        Assert.Equal(degrees == 360, surface.IsClosed);
        Assert.InRange(nodes[..^Rows].Count(node => Math.Abs(Stretch(node) - 1) > 0.005), 0, degrees == 360 ? Rows : 0);
        Close.Within(
            0.01,
            nodes.Select(_ => 0.0),
            nodes.Select(node => Normals.At(points, node)!.Value.Cross(truth[node]).Length));
        double area = Angle(Rows) * (degrees == 360 ? Columns : Columns - 1) * Radius(2) * rowPitch * (Rows - 1);
        Assert.Equal(1, surface.Areas().Sum() / area, 0.02);
    }

    [Fact]
    public void Normals_OfOneRowAroundARing_AreNotGuessed()
    {
        var points = new Neighbours(
            [.. Enumerable.Range(0, 40).Select(i => new Vector3D(0, 500, 0).Turned(Vector3D.Axis(0), 9 * i))]);

        Assert.Null(Normals.At(points, 0));
    }

    [Fact]
    public void Tree_FindsWhatASearchOfAllPointsFinds()
    {
        Gen<Vector3D> point = Gen.Int[-20, 20].Array[3].Select(at => new Vector3D(at[0], at[1], at[2]));
        Gen.Select(point.Array[1, 300], point).Sample(
            (points, place) =>
            {
                var tree = new SphereTree(points);
                int[] all = [.. Enumerable.Range(0, points.Length)];
                Assert.Equal(all.OrderBy(i => (points[i] - place).Length).Take(7), tree.Nearest(place, 7));
                Assert.Equal(
                    all.Where(i => (points[i] - place).Across(Vector3D.Axis(2)).Length < 5.5),
                    tree.Along(place, Vector3D.Axis(2), 50, 5.5));
            },
            seed: "0000JO7Cq2g1", iter: 60);
    }
}
