using System.Xml;
using System.Xml.Linq;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Formats.Tables;

/// <summary>
/// The results in a QIF 3 document as a long table, in mm. The characteristics that are named as gaps are taken, or
/// else the profiles of its surface points. Each lies at the nominal place of its features.
/// </summary>
internal sealed class QifResults
{
    private const long MostBytes = 256L << 20;
    private const double MmPerMetre = 1000;

    private readonly string _path;
    private readonly XElement _root;
    private readonly Dictionary<string, XElement> _byId;

    private QifResults(string path)
    {
        (_path, _root) = (path, Load(path));
        _byId = _root.Descendants()
            .Where(element => element.Attribute("id") is not null)
            .DistinctBy(element => element.Attribute("id")!.Value)
            .ToDictionary(element => element.Attribute("id")!.Value);
    }

    public static bool Recognises(string head) =>
        head.Replace("\0", "").Contains("QIFDocument", StringComparison.Ordinal);

    public static RowSource Reading(string path) => new("result", new QifResults(path).Rows(), '.');

    private static XElement Load(string path)
    {
        using Stream file = InputFile.Open(path);
        if (file.Length > MostBytes)
            throw new InputException(path, null, $"a QIF file may have up to {MostBytes >> 20} MB");
        try
        {
            using var xml = XmlReader.Create(file, new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit });
            return XElement.Load(xml, LoadOptions.SetLineInfo);
        }
        catch (XmlException failure)
        {
            throw new InputException(path, $"line {failure.LineNumber}", $"this is not valid XML: {failure.Message}");
        }
    }

    private static IEnumerable<XElement> Below(XElement? parent, string name) =>
        parent?.Descendants().Where(element => element.Name.LocalName == name) ?? [];

    private static XElement? Child(XElement? parent, string name) =>
        parent?.Elements().FirstOrDefault(element => element.Name.LocalName == name);

    private static bool IsNamedAsGap(XElement item) =>
        Headings.Of(new Column(0, Child(item, "Name")?.Value ?? "", null)) == Meaning.Gap;

    private List<TableRow> Rows()
    {
        XElement[] items = [.. Below(_root, "CharacteristicItems").Elements()];
        HashSet<XElement> gaps = [.. items.Where(IsNamedAsGap)];
        HashSet<XElement> taken = gaps.Count > 0 ? gaps : [.. items.Where(IsProfileOfASurfacePoint)];
        string heading = gaps.Count > 0 ? "Gap" : "Deviation";
        List<string[]> rows = [["Serial", "Name", "X (mm)", "Y (mm)", "Z (mm)", $"{heading} (mm)"]];
        foreach ((int index, XElement results) in Below(_root, "MeasurementResults").Index())
        {
            string serial = SerialOf(results) ?? (index == 0 && results.NextNode is null ? "" : $"result {index + 1}");
            var measured = Below(results, "CharacteristicMeasurements").Elements()
                .GroupBy(measurement => Referred(Child(measurement, "CharacteristicItemId")))
                .Where(alike => alike.Key is not null && taken.Contains(alike.Key));
            rows.AddRange(measured.Select(alike => RowOf(serial, alike.Key!, [.. alike])));
        }

        return rows.Count > 1
            ? [.. rows.Select((cells, number) => new TableRow(number, cells))]
            : throw new InputException(_path, null, "this QIF file has no results of a characteristic that is named "
                + "as a gap, nor of the profile of a surface point; export those");
    }

    private string[] RowOf(string serial, XElement item, XElement[] measurements)
    {
        Vector3D place = PlaceOf(item, measurements[0]);
        double[] values =
        [
            .. measurements.Select(measurement => Child(measurement, "Value"))
                .OfType<XElement>()
                .Select(value => NumbersIn(value, 1)[0] * UnitOf(value, "PMILinearUnit")),
        ];

        // A profile may be reported as its deviations outward and inward, of which a point has only one.
        double gap = values.Length == 0 ? double.NaN : values.Where(value => value != 0).DefaultIfEmpty().Max();
        return [serial, Child(item, "Name")?.Value ?? "", $"{place.X}", $"{place.Y}", $"{place.Z}", $"{gap}"];
    }

    /// <summary>An edge point deviates along the surface, which opens no gap.</summary>
    private bool IsProfileOfASurfacePoint(XElement item) => item.Name.LocalName == "PointProfileCharacteristicItem"
        && AllReferred(item, "FeatureItemIds").All(feature => feature.Name.LocalName == "PointFeatureItem");

    private string? SerialOf(XElement results) => AllReferred(results, "ActualComponentIds")
        .Select(component => Child(component, "SerialNumber")?.Value.Trim())
        .FirstOrDefault(serial => serial is { Length: > 0 });

    private Vector3D PlaceOf(XElement item, XElement measurement)
    {
        Vector3D[] PlacesOf(IEnumerable<XElement?> features) =>
        [
            .. from location in features.Select(feature => Child(feature, "Location")).OfType<XElement>()
               let numbers = NumbersIn(location, 3)
               select new Vector3D(numbers[0], numbers[1], numbers[2]) * UnitOf(location, "LinearUnit"),
        ];
        Vector3D[] places =
            PlacesOf(
                AllReferred(item, "FeatureItemIds").Select(feature => Referred(Child(feature, "FeatureNominalId"))));
        if (places.Length == 0)
            places = PlacesOf(AllReferred(measurement, "FeatureMeasurementIds"));
        return places.Length > 0
            ? Vector3D.Mean(places)
            : throw Error(item, "this characteristic has no feature with a location");
    }

    /// <summary>The size in mm of a value's unit: its own, or else the file's. A file with none is in metres.</summary>
    private double UnitOf(XElement value, string primary)
    {
        XElement? units = Child(_root, "FileUnits"), primaries = Child(units, "PrimaryUnits");
        XElement? unit = value.Attribute("linearUnit")?.Value is string own
            ? units?.Descendants().FirstOrDefault(each => Child(each, "UnitName")?.Value == own)
                ?? throw Error(value, $"the file does not define the unit {InputException.Quote(own)}")
            : Child(primaries, primary) ?? Child(primaries, "LinearUnit");
        if (Child(Child(unit, "UnitConversion"), "Factor") is XElement factor)
            return NumbersIn(factor, 1)[0] * MmPerMetre;
        return Child(unit, "UnitName") is XElement name
            ? Units.LengthNamed(name.Value)
                ?? throw Error(name, $"{InputException.Quote(name.Value)} is not a known unit")
            : MmPerMetre;
    }

    private double[] NumbersIn(XElement element, int count)
    {
        double?[] numbers =
        [
            .. element.Value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                .Select(word => TypedNumber.Parse(word, '.')),
        ];
        return numbers.Length == count && !numbers.Contains(null)
            ? [.. numbers.OfType<double>()]
            : throw Error(element, $"{InputException.Quote(element.Value)} is not {count} finite number(s)");
    }

    private XElement? Referred(XElement? id) => id is null ? null : _byId.GetValueOrDefault(id.Value.Trim());

    private IEnumerable<XElement> AllReferred(XElement parent, string list) =>
        Below(Child(parent, list), "Id").Select(Referred).OfType<XElement>();

    private InputException Error(XElement element, string cause) =>
        new(_path, $"line {((IXmlLineInfo)element).LineNumber}", cause);
}
