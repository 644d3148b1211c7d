using FixtureMesh.Arithmetic;

namespace FixtureMesh.Tests.Pure;

public class PortableTests
{
    [Fact]
    public void EachFunction_OnRandomArguments_IsWithinAFewLastPlacesOfTheCLibrarys()
    {
        var random = new Random(1);
        static void Near(double expected, double actual, double floor = 0) => Assert.True(
            Math.Abs(expected - actual) <= 1.5e-15 * Math.Max(Math.Abs(expected), floor),
                $"{expected} is not {actual}");

        for (int trial = 0; trial < 20_000; trial++)
        {
            (double x, double y) = (2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1);
            double wide = Math.ScaleB(Math.Abs(x), random.Next(-1040, 1020)), nearOne = 1 + x * Math.Pow(y, 20);
            Near(Math.Log(wide), Portable.Log(wide));
            Near(Math.Log(nearOne), Portable.Log(nearOne));
            Near(Math.Sin(50 * x), Portable.Sin(50 * x), floor: 50);
            Near(Math.Cos(50 * x), Portable.Cos(50 * x), floor: 50);
            Near(Math.Asin(x), Portable.Asin(x));
            Near(Math.Atan2(y, x), Portable.Atan2(y, x));
            Near(Math.Pow(x, trial % 9 - 4), Portable.Pow(x, trial % 9 - 4));
        }
    }

    [Fact]
    public void Atan2AndLog_AtTheirSpecialArguments_AreExact()
    {
        double[] axes = [-1, -0.0, 0, 1], edges = [0, 1, -1, double.PositiveInfinity, double.NaN];

        Assert.All(axes, y => Assert.All(axes, x => Assert.Equal(Math.Atan2(y, x), Portable.Atan2(y, x))));
        Assert.All(edges, x => Assert.Equal(Math.Log(x), Portable.Log(x)));
    }
}
