using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Plates;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Checks a plate, and fills in its defaults.</summary>
internal static class Plates
{
    public static Plate Check(V1.Plate plate, V1.Joint joint, string field)
    {
        (double width, double height) = (plate.XMax - plate.XMin, plate.YMax - plate.YMin);
        bool IsOn(double x, double y) =>
            Math.Abs(x - Math.Clamp(x, plate.XMin, plate.XMax)) <= 1e-9 * width && Math.Abs(y - Math.Clamp(y, plate.YMin, plate.YMax)) <= 1e-9 * height;
        Refusal.Unless(IsPositive(width) && IsPositive(height), field, "the plate must reach from a lower to a higher x, and likewise in y");
        Refusal.Unless(IsPositive(plate.Thickness), field + ".thickness", "must be above 0");
        Refusal.Unless(plate.ElementSize == 0 || IsPositive(plate.ElementSize), field + ".element_size", "must be above 0");
        Refusal.Unless(plate.Edges.Count == 4 && plate.Edges.All(Enum.IsDefined), field + ".edges", "must hold the supports of four edges");
        Refusal.Unless(
            plate.Props.Count + plate.Stringers.Count <= V1.Limits.PlateFeatures,
            field,
            $"a plate may have up to {V1.Limits.PlateFeatures:N0} props and stringers");
        Refusal.Unless(plate.Props.All(prop => IsOn(prop.X, prop.Y)), field + ".props", "must lie on the plate");
        if (joint.Nodes.FirstOrDefault(node => !IsOn(node.X, node.Y)) is V1.Node outside)
            throw Refusal.Invalid(field, $"node {outside.Id} at ({outside.X}, {outside.Y}) mm lies outside the plate");

        PlateMaterial skin = Check(plate.Material, field + ".material");
        EdgeSupport[] edges = [.. plate.Edges.Select(edge => edge == V1.EdgeSupport.Clamped ? EdgeSupport.Clamped : edge == V1.EdgeSupport.Simple ? EdgeSupport.Simple : EdgeSupport.Free)];
        return new Plate(plate.XMin, plate.XMax, plate.YMin, plate.YMax, plate.Thickness, skin, edges, plate.ElementSize > 0 ? plate.ElementSize : null)
        {
            Props = [.. plate.Props.Select(prop => (prop.X, prop.Y))],
            Stringers = [.. plate.Stringers.Select((bar, index) =>
            {
                string barField = $"{field}.stringers[{index}]";
                bool liesOn = bar.AlongX ? IsOn(bar.Start, bar.At) && IsOn(bar.End, bar.At) : IsOn(bar.At, bar.Start) && IsOn(bar.At, bar.End);
                Refusal.Unless(liesOn && bar.Start < bar.End && IsPositive(bar.Width) && IsPositive(bar.Height), barField, "must lie on the plate, and have a length, a width and a height above 0");
                PlateMaterial material = bar.Material is null ? skin : Check(bar.Material, barField + ".material");
                double young = bar.AlongX || bar.Material is not null ? material.YoungX : material.YoungY;
                return new Stringer(bar.AlongX, bar.At, bar.Start, bar.End, bar.Width, bar.Height, young, material.Shear);
            })],
        };
    }

    private static PlateMaterial Check(V1.Material? material, string field)
    {
        static double Or(double given, double otherwise) => given == 0 ? otherwise : given;
        material ??= new();
        double youngY = Or(material.YoungY, material.YoungX);
        Refusal.Unless(material.Shear != 0 || youngY == material.YoungX, field + ".shear", "is required for an orthotropic material");
        Refusal.Unless(IsPositive(material.YoungX) && IsPositive(youngY), field, "must have a Young's modulus above 0");
        Refusal.Unless(material.Poisson * material.Poisson * youngY < material.YoungX, field + ".poisson", "is too large for these moduli");
        double shear = Or(material.Shear, material.YoungX / (2 + 2 * material.Poisson));
        var complete = new PlateMaterial(material.YoungX, youngY, material.Poisson, shear, Or(material.ShearXz, shear), Or(material.ShearYz, shear));
        Refusal.Unless(IsPositive(shear) && IsPositive(complete.ShearXZ) && IsPositive(complete.ShearYZ), field, "must have shear moduli above 0");
        return complete;
    }

    private static bool IsPositive(double value) => value is > 1e-12 and < 1e12;
}
