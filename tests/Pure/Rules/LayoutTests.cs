using CsCheck;
using FixtureMesh.Domain;

namespace FixtureMesh.Tests.Pure.Rules;

public class LayoutTests
{
    private static readonly Gen<int[]> Steps = Gen.Int[0, 9].Array[0, 8];
    private static readonly Gen<Layout> Sequences = Steps.Select(steps => (Layout)new Sequence(steps));

    private static readonly Gen<Layout> Forces = Gen.Select(
        Steps,
        Gen.Int[1, 12].Select(quarters => Math.Min(1, quarters / 4.0)).Array[8],
        (steps, fractions) => RelaxedLayout.Of(steps.Distinct(), fractions.Take(steps.Distinct().Count())));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void MoveTo_LeadsToItsTarget_OfTheSameKindAndSize(bool hasOrder)
    {
        Gen<Layout> layouts = hasOrder ? Sequences : Forces;
        Gen.Select(layouts, layouts).Where((from, to) => !hasOrder || to.Count > 0).Sample(
            (from, to) =>
            {
                Move move = from.MoveTo(to);

                Assert.Equal(to, from.After(move));
                Assert.IsType(to.GetType(), from.After(move));
                Assert.Equal((to.Count, to.Repeats), from.SizeAfter(move));
            },
            seed: "0000000000b1", iter: 2000, threads: 1);
    }

    [Fact]
    public void Sequence_MayBeAsLongAsTheApiSays() =>
        Assert.Equal(V1.Limits.Steps, FixtureMesh.Mechanics.Fastening.FastenerKind.Elastic.MostSteps);

    [Fact]
    public void Shift_InASequence_HandsEveryStepOfTheFreedHoleToTheAddedOne()
    {
        Layout after = new Sequence([7, 2, 7, 4]).After(Move.Shift(7, 1));

        Assert.Equal([1, 2, 1, 4], after.Steps);
        Assert.Equal([1, 2, 4], after.Holes);
        Assert.NotEqual(new Sequence([2, 1, 1, 4]), after);
    }
}
