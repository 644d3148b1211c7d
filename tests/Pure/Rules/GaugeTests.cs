using CsCheck;
using FixtureMesh.Wording;

namespace FixtureMesh.Tests.Pure.Rules;

public class GaugeTests
{
    /// <summary>The page's tests read the same table, so that both round alike.</summary>
    public static TheoryData<double, double, string, string> Readings =>
    [
        .. File.ReadLines(Repository.At("tests/Pure/Rules/gauge-readings.csv")).Skip(1)
            .Select(line => line.Split(','))
            .Select(cells => (double.Parse(cells[0]), double.Parse(cells[1]), cells[2], cells[3])),
    ];

    [Theory]
    [MemberData(nameof(Readings))]
    public void Gap_IsShownWithItsMargin(double tolerance, double gap, string shown, string margin)
    {
        var gauge = new Gauge(tolerance);

        Assert.Equal((shown, margin), (gauge.Read(gap), gauge.Margin(gap, meets: gap <= tolerance + 1e-8)));
    }

    [Fact]
    public void Gap_ThatAReportHasShortened_IsRoundedAsTheGapItself() =>
        Gen.Select(Gen.Int[0, 300], Gen.Double[-2e-5, 2e-5]).Sample(
            (hundredths, offset) =>
            {
                double gap = (hundredths + 0.5) / 100 + offset;
                return Math.Abs(offset) < 1e-12 || $"{Web.Reports.ReportMaps.Shortened(gap, 1e-5):F2}" == $"{gap:F2}";
            },
            seed: "0000000000c2", iter: 2000, threads: 1);

    [Fact]
    public void Gap_NearAnyTolerance_IsShownOnItsOwnSide() =>
        Gen.Select(Gen.Int[1, 99_999], Gen.Double[-7, 0], Gen.Bool).Sample(
            (digits, power, isOver) =>
            {
                double tolerance = digits / 1e5, gap = tolerance + Math.Pow(10, power) * (isOver ? 1 : -tolerance);

                double shown = double.Parse(new Gauge(tolerance).Judged(gap, meets: !isOver).Split(' ')[0]);

                return shown > tolerance == isOver && Math.Abs(shown - gap) <= 0.005;
            },
            seed: "0000000000c1", iter: 2000, threads: 1);
}
