namespace FixtureMesh.Formats;

/// <summary>The units of a file, as mm per unit of length and N per unit of force.</summary>
internal readonly record struct Units(double Length, double Force)
{
    public static Units Standard => new(1, 1);

    public double Stiffness => Force / Length;

    public double Stress => Force / (Length * Length);

    public static double? LengthNamed(string name) => Trimmed(name) switch
    {
        "mm" or "мм" or "millimeter" or "millimetre" or "millimètre" or "milímetro" or "millimetri" => 1,
        "cm" or "см" or "centimeter" or "centimetre" or "zentimeter" => 10,
        "m" or "м" or "meter" or "metre" or "mètre" => 1000,
        "um" or "µm" or "μm" or "мкм" or "micron" or "micrometer" or "micrometre" or "mikrometer" => 0.001,
        "in" or "inch" or "inche" or "\"" or "″" or "”" or "''" or "zoll" or "pouce" or "pulgada" or "дюйм" => 25.4,
        "mil" or "thou" or "thousandth" => 0.0254,
        "µin" or "μin" or "uin" or "microinch" or "microinche" => 25.4e-6,
        "ft" or "foot" or "feet" => 304.8,
        _ => null,
    };

    public static double? ForceNamed(string name) => Trimmed(name) switch
    {
        "n" or "newton" => 1,
        "dan" => 10,
        "kn" => 1000,
        "kgf" => 9.80665,
        "lbf" or "lb" or "pound" => 4.4482216152605,
        _ => null,
    };

    /// <summary>Without the point of an abbreviation, and the s of a plural. "ms" and "ns" are times.</summary>
    private static string Trimmed(string name)
    {
        name = name.Trim().TrimEnd('.').ToLowerInvariant();
        return name is [_, _, .., 's'] ? name[..^1] : name;
    }
}
