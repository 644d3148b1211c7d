namespace FixtureMesh.Formats;

/// <summary>The units of a file, as mm per unit of length and N per unit of force.</summary>
internal readonly record struct Units(double Length, double Force)
{
    public static Units Standard => new(1, 1);

    public double Stiffness => Force / Length;

    public double Stress => Force / (Length * Length);

    public static double? LengthNamed(string name) => name.Trim().ToLowerInvariant() switch
    {
        "mm" or "мм" => 1,
        "cm" => 10,
        "m" or "м" => 1000,
        "um" or "µm" or "μm" or "micron" or "microns" or "мкм" => 0.001,
        "in" or "inch" or "inches" => 25.4,
        "mil" or "mils" or "thou" => 0.0254,
        _ => null,
    };

    public static double? ForceNamed(string name) => name.Trim().ToLowerInvariant() switch
    {
        "n" => 1,
        "dan" => 10,
        "kn" => 1000,
        "lbf" => 4.4482216152605,
        _ => null,
    };
}
