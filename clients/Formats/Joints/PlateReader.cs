using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads a part that is given as a panel's dimensions.</summary>
internal static class PlateReader
{
    private const int MostStringers = 10_000;

    private static readonly string[] Edges = ["xMin", "xMax", "yMin", "yMax"];

    public static Plate Read(JsonEntry entry, Units units, bool isFloating)
    {
        entry.WithKeys("x", "y", "thickness", "material", "supports", "stringers", "elementSize");
        double[] Lengths(JsonEntry pair) => [.. pair.Numbers(2).Select(length => length * units.Length)];
        double[] x = Lengths(entry.Require("x")), y = Lengths(entry.Require("y"));
        JsonEntry? supports = entry["supports"]?.WithKeys([.. Edges, "points"]);
        if (supports is null && !isFloating)
        {
            throw entry.Error("the key 'supports' is missing; if only the fasteners hold the part, say "
                + "\"floating\": true beside \"plate\"");
        }

        IEnumerable<double[]> props = (supports?["points"]?.Items() ?? []).Select(Lengths);
        return new Plate
        {
            XMin = x.Min(),
            XMax = x.Max(),
            YMin = y.Min(),
            YMax = y.Max(),
            Thickness = entry.Require("thickness").Positive() * units.Length,
            Material = ReadMaterial(entry.Require("material"), units),
            Edges = { Edges.Select(edge => SupportOf(supports?[edge])) },
            Props = { props.Select(point => new Prop { X = point[0], Y = point[1] }) },
            Stringers = { (entry["stringers"]?.Items() ?? []).SelectMany(bars => ReadStringers(bars, x, y, units)).Take(MostStringers + 1) },
            ElementSize = entry["elementSize"]?.Positive() * units.Length ?? 0,
        };
    }

    private static EdgeSupport SupportOf(JsonEntry? edge) => edge?.Choice("free", "simple", "clamped") switch
    {
        "clamped" => EdgeSupport.Clamped,
        "simple" => EdgeSupport.Simple,
        _ => default,
    };

    private static Material ReadMaterial(JsonEntry entry, Units units)
    {
        entry.WithKeys("young", "youngX", "youngY", "poisson", "shear", "shearXZ", "shearYZ");
        if (entry["young"] is null ? entry["youngX"] is null || entry["youngY"] is null || entry["shear"] is null : (entry["youngX"] ?? entry["youngY"]) is not null)
            throw entry.Error("give 'young' for an isotropic material, or 'youngX', 'youngY' and 'shear' for an orthotropic one");
        double Modulus(string key) => entry[key]?.Positive() * units.Stress ?? 0;
        return new Material
        {
            YoungX = Modulus("young") + Modulus("youngX"),
            YoungY = Modulus("youngY"),
            Poisson = entry.Require("poisson").Number(),
            Shear = Modulus("shear"),
            ShearXz = Modulus("shearXZ"),
            ShearYz = Modulus("shearYZ"),
        };
    }

    private static IEnumerable<Stringer> ReadStringers(JsonEntry entry, double[] x, double[] y, Units units)
    {
        bool alongX = entry.WithKeys("along", "at", "from", "to", "width", "height", "material").Require("along").Choice("x", "y") == "x";
        double[] span = alongX ? x : y;
        var bar = new Stringer
        {
            AlongX = alongX,
            Start = entry["from"]?.Number() * units.Length ?? span.Min(),
            End = entry["to"]?.Number() * units.Length ?? span.Max(),
            Width = entry.Require("width").Positive() * units.Length,
            Height = entry.Require("height").Positive() * units.Length,
            Material = entry["material"] is { } material ? ReadMaterial(material, units) : null,
        };
        return entry.Require("at").Steps(MostStringers).Select(at => new Stringer(bar) { At = at * units.Length });
    }
}
