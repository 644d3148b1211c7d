namespace FixtureMesh.Cli.Reporting;

/// <summary>The page's ramps: blue within a limit, and orange over it.</summary>
/// <param name="Top">The value that has the darkest orange.</param>
internal readonly record struct Ramps(double Limit, double Top)
{
    private const double FadedOpacity = 90.0 / 255;
    private static readonly int[][] Blues = [[247, 251, 255], [158, 202, 225], [49, 130, 189]];
    private static readonly int[][] Oranges = [[254, 209, 140], [236, 112, 20], [102, 37, 6]];

    public (int Red, int Green, int Blue) ColourOf(double value)
    {
        (int[][] ramp, double at) =
            value <= Limit ? (Blues, 2 * value / Limit) : (Oranges, 2 * (value - Limit) / (Top - Limit));
        // A gap outside the tolerance zone may be beyond the scale's top.
        at = Math.Min(at, 2);
        int low = at < 1 ? 0 : 1;
        int Part(int channel) => (int)Math.Round(double.Lerp(ramp[low][channel], ramp[low + 1][channel], at - low));
        return (Part(0), Part(1), Part(2));
    }

    /// <summary>A colour for SVG. Where there is no value, it is a grey that no value has.</summary>
    public string FillOf(double? value, bool isFaded = false)
    {
        (int red, int green, int blue) = value is double known ? ColourOf(known) : (217, 217, 217);
        int Shown(int channel) => isFaded ? (int)Math.Round(double.Lerp(255, channel, FadedOpacity)) : channel;
        return $"#{Shown(red):x2}{Shown(green):x2}{Shown(blue):x2}";
    }
}
