using CsCheck;

namespace FixtureMesh.Tests.Support;

internal static class Close
{
    public static void Within(double tolerance, IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
}

internal static class Seeded
{
    /// <summary>Checks a property on the same generated cases in every run. A failure names its case.</summary>
    public static async Task ForAllAsync<T>(this Gen<T> generator, int cases, Func<T, Task> property)
    {
        var random = new PCG(1, 20_261_220);
        for (int i = 0; i < cases; i++)
        {
            T value = generator.Generate(random, null, out _);
            try
            {
                await property(value);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"The property fails for {Check.Print(value)}.", failure);
            }
        }
    }

    public static Task ForAll<T>(this Gen<T> generator, int cases, Action<T> property) => generator.ForAllAsync(cases, value =>
    {
        property(value);
        return Task.CompletedTask;
    });
}
