using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace FixtureMesh.Formats.Tables;

/// <summary>
/// Rewrites an .xlsx where the library would misread it. It finds no sheet under the XML namespaces of Strict Open XML,
/// and it gives a cell that holds an error, or a formula that was never calculated, as an empty one. It also takes a
/// sheet to reach as far as any cell that has only a format, which may be 17 billion cells.
/// </summary>
internal static partial class WorkbookRepair
{
    private const int LongestPart = 512 << 20;
    private const string Strict = "http://purl.oclc.org/ooxml/", Transitional = "http://schemas.openxmlformats.org/";

    private static readonly (string From, string To)[] Repairs =
    [
        (Strict + "spreadsheetml/main", Transitional + "spreadsheetml/2006/main"),
        (Strict + "officeDocument/relationships", Transitional + "officeDocument/2006/relationships"),
        (" t=\"e\"", " t=\"str\""),
        (" t='e'", " t='str'"),
    ];

    /// <summary>The repaired workbook, or null if it needs no repair.</summary>
    public static byte[]? Of(ZipArchive zip)
    {
        ZipArchiveEntry[] parts = [.. zip.Entries.Where(entry => Path.GetExtension(entry.Name) is ".xml" or ".rels")];
        if (!parts.Select(TextOf).Any(text => Repaired(text) != text))
            return null;
        using var copy = new MemoryStream();
        using (var written = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in parts)
            {
                using Stream part = written.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                part.Write(Encoding.UTF8.GetBytes(Repaired(TextOf(entry))));
            }
        }

        return copy.ToArray();
    }

    private static string Repaired(string part)
    {
        InputFile.ThrowIfAbandoned();
        part = Repairs.Aggregate(part, (xml, repair) => xml.Replace(repair.From, repair.To));
        part = FormulaWithoutValue().Replace(part, "<${x}c${place} t=\"str\"><${x}v>#UNCALCULATED!</${x}v></${x}c>");
        return FarEmptyRow().Replace(FarEmptyCell().Replace(part, ""), "");
    }

    private static string TextOf(ZipArchiveEntry entry)
    {
        if (entry.Length > LongestPart)
            throw new InvalidDataException($"a sheet may hold up to {LongestPart >> 20} MB once unpacked");
        using var text = new StreamReader(entry.Open());
        return text.ReadToEnd();
    }

    /// <summary>From column AA or row 10,000 on. Nearer ones cost little, and need no copy of the workbook.</summary>
    [GeneratedRegex("""<(\w+:)?c\b(?=[^<>]* r="([A-Z]{2,3}[0-9]+|[A-Z][0-9]{5,7})")[^<>]*(/>|></(\w+:)?c>)""")]
    private static partial Regex FarEmptyCell();

    [GeneratedRegex("""<(\w+:)?row\b(?=[^<>]* r="[0-9]{5,7}")[^<>]*(/>|></(\w+:)?row>)""")]
    private static partial Regex FarEmptyRow();

    /// <summary>Libraries that write workbooks leave the values of formulas to Excel.</summary>
    [GeneratedRegex(
        """<(?<x>(\w+:)?)c(?<place>( [rs]="\w+")*)( t="n")?><\k<x>f\b[^<>]*(/>|>[^<]*</\k<x>f>)"""
            + @"(<\k<x>v ?/>|<\k<x>v></\k<x>v>)?</\k<x>c>")]
    private static partial Regex FormulaWithoutValue();
}
