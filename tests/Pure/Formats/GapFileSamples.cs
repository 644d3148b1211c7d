using System.Text;

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>The gaps of <see cref="SmallJoint"/> in formats that are no delimited text.</summary>
internal static class GapFileSamples
{
    /// <summary>In inches, with a list before its vertices and a colour for each.</summary>
    public static byte[] Ply(string format, string scalar)
    {
        string header = $"ply\r\nformat {format} 1.0\ncomment Units: inch\nelement face 1\n"
            + "property list uchar int vertex_indices\nelement vertex 12\nproperty double x\nproperty double y\n"
            + $"property float z\nproperty uchar red\nproperty float {scalar}\nend_header\n";
        object[][] items =
        [
            [(byte)3, 0, 1, 2],
            .. SmallJoint.Nodes.Select(node =>
                new object[] { node.X / 25.4, node.Y / 25.4, 0f, (byte)200, (float)(node.Gap / 25.4) }),
        ];
        IEnumerable<byte> body = format == "ascii"
            ? Encoding.ASCII.GetBytes(string.Concat(items.Select(item => string.Join(' ', item) + "\n")))
            : items.SelectMany(item => item).SelectMany(value => BytesOf(value, format.Contains("big")));
        return [.. Encoding.ASCII.GetBytes(header), .. body];
    }

    /// <summary>
    /// Its places are in mm and its characteristics in inches. The second aircraft has twice the gaps.
    /// </summary>
    public static byte[] Qif()
    {
        string Each(Func<(int Id, double X, double Y, double Gap), string> text) =>
            string.Concat(SmallJoint.Nodes.Select(text));
        string Item(int id, string name, int node) => $"<UserDefinedLinearCharacteristicItem id='{id}'><Name>{name}"
            + $"</Name><FeatureItemIds><Id>{200 + node}</Id></FeatureItemIds></UserDefinedLinearCharacteristicItem>\n";
        string Value(int item, double mm) => $"<UserDefinedLinearCharacteristicMeasurement><CharacteristicItemId>{item}"
            + $"</CharacteristicItemId><Value>{mm / 25.4}</Value></UserDefinedLinearCharacteristicMeasurement>\n";
        string Results(int aircraft) => "<MeasurementResults><CharacteristicMeasurements>"
            + Each(node => Value(300 + node.Id, aircraft * node.Gap) + Value(400 + node.Id, 0.9))
            + $"</CharacteristicMeasurements><ActualComponentIds><Id>{aircraft}</Id></ActualComponentIds>"
            + $"</MeasurementResults><ActualComponent id='{aircraft}'><SerialNumber>MSN {aircraft}</SerialNumber>"
            + "</ActualComponent>\n";
        string Unit(string kind, double metres) =>
            $"<{kind}><UnitConversion><Factor>{metres}</Factor></UnitConversion></{kind}>";
        return Encoding.UTF8.GetBytes("<?xml version='1.0'?>\n<QIFDocument xmlns='http://qifstandards.org/xsd/qif3'>\n"
            + $"<FileUnits><PrimaryUnits>{Unit("LinearUnit", 0.001)}{Unit("PMILinearUnit", 0.0254)}</PrimaryUnits>"
            + "</FileUnits>\n"
            + Each(node => $"<PointFeatureNominal id='{100 + node.Id}'><Location>{node.X} {node.Y} 0</Location>"
                + $"</PointFeatureNominal><PointFeatureItem id='{200 + node.Id}'><FeatureNominalId>{100 + node.Id}"
                + "</FeatureNominalId></PointFeatureItem>\n")
            + "<CharacteristicItems>"
            + Each(node => Item(300 + node.Id, $"GAP_{node.Id}", node.Id) + Item(400 + node.Id, "Flush", node.Id))
            + $"</CharacteristicItems>{Results(1)}{Results(2)}</QIFDocument>");
    }

    private static IEnumerable<byte> BytesOf(object value, bool isBigEndian)
    {
        byte[] bytes = value switch
        {
            double number => BitConverter.GetBytes(number),
            float number => BitConverter.GetBytes(number),
            int number => BitConverter.GetBytes(number),
            _ => [(byte)value],
        };
        return isBigEndian ? Enumerable.Reverse(bytes) : bytes;
    }
}
