using FixtureMesh.Mechanics.Gaps;

namespace FixtureMesh.Tests.Pure.Mechanics;

public class OverfittingTests
{
    /// <summary>The expected values are SciPy's fisher_exact with alternative="less".</summary>
    [Theory]
    [InlineData(0, 40, 1, 120, 0.75)]
    [InlineData(0, 40, 0, 120, 1)]
    [InlineData(3, 40, 25, 120, 0.0400963842245)]
    [InlineData(20, 2000, 45, 2000, 0.00121195778479)]
    public void PValue_OfATable_IsFishers(
        int searchedFailures, int searched, int heldFailures, int held, double expected) =>
        Assert.Equal(expected, Overfitting.PValue(searchedFailures, searched, heldFailures, held), 1e-9);

    [Theory]
    [InlineData(5, 120)]
    [InlineData(40, 120)]
    [InlineData(120, 40)]
    [InlineData(500, 500)]
    public void Alarm_WhenBothSetsFailAlike_IsRarerThanItsLevel(int searched, int held)
    {
        double worst = new[] { 0.005, 0.02, 0.05, 0.1, 0.3, 0.5 }.Max(rate => AlarmRate(searched, rate, held, rate));

        TestContext.Current.TestOutputHelper!.WriteLine($"{searched} searched, {held} held out: {worst:P2}");
        Assert.InRange(worst, 0, Overfitting.Level);
    }

    [Fact]
    public void Alarm_WhenOnlyTheHeldOutSamplesFail_IsNearlyCertain() =>
        Assert.InRange(AlarmRate(40, 0, 120, 0.2), 0.99, 1);

    private static double AlarmRate(int searched, double searchedRate, int held, double heldRate)
    {
        const int Draws = 4000;
        var random = new Random(1);
        int Failures(int samples, double rate) => Enumerable.Range(0, samples).Count(_ => random.NextDouble() < rate);
        double PValue() =>
            Overfitting.PValue(Failures(searched, searchedRate), searched, Failures(held, heldRate), held);
        return (double)Enumerable.Range(0, Draws).Count(_ => Overfitting.IsShownBy(PValue())) / Draws;
    }
}
