namespace FixtureMesh.Mechanics.Uncertain;

/// <summary>
/// Compares layouts by their worst draws. A count of failures cannot tell two apart if both nearly always hold.
/// </summary>
public static class DrawTails
{
    private const int Parts = 5;

    /// <summary>The mean of the highest fifth of some figures.</summary>
    public static double MeanOf(IEnumerable<double> figures)
    {
        double[] highestFirst = [.. figures.OrderDescending()];
        return highestFirst.Take((highestFirst.Length + Parts - 1) / Parts).Average();
    }
}
