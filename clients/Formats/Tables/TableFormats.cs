using System.Buffers.Binary;
using System.Text;

namespace FixtureMesh.Formats.Tables;

/// <summary>
/// Tells a table's format by its first bytes, and says what to export in place of one that holds no table.
/// </summary>
internal static class TableFormats
{
    private const string Distances = "compute the gaps in your inspection program, and export them as CSV with x, y, z "
        + "and the gap, or as PLY with the gap as a scalar of each vertex";

    private const string Figures = "export the figures behind it as CSV, as a workbook or as QIF results";
    private const string Resave = "save it as .xlsx or CSV";

    private static readonly (string Start, string Name, string Advice)[] Refused =
    [
        ("%PDF-", "a PDF", Figures),
        ("\x89PNG", "a PNG image", Figures),
        ("\xFF\xD8\xFF", "a JPEG image", Figures),
        ("GIF8", "a GIF image", Figures),
        ("II*\0", "a TIFF image", Figures),
        ("MM\0*", "a TIFF image", Figures),
        ("ISO-10303-21", "a STEP model, which has a shape and no gaps", Distances),
        ("ASTM-E57", "an E57 scan, which has points and no gaps", Distances),
        ("LASF", "a LAS scan", Distances),
        ("# .PCD", "a PCD point cloud", Distances),
        ("CCB2", "a CloudCompare project", "save the cloud as ASCII, with a header and its distances, or as PLY"),
        ("# vtk DataFile", "a VTK file", "save its point data from ParaView as CSV"),
        ("MATLAB ", "a MATLAB file", "write its points as CSV, with a header such as x,y,gap"),
        ("\x93NUMPY", "a NumPy array", "write its points as CSV, with a header such as x,y,gap"),
        ("\x89HDF", "an HDF5 file", "write its points as CSV, with a header such as x,y,gap"),
        ("PAR1", "a Parquet file", Resave),
    ];

    /// <summary>The ways to read a file as rows. Those of a workbook are its sheets.</summary>
    public static (RowSource[] Readings, bool AreSheets) ReadingsOf(TableSource source)
    {
        string head = HeadOf(source.Path, out long length);
        if (WhatElse(head, length) is (string name, string advice))
            throw new InputException(source.Path, null, $"this is {name}, and cannot be read as a table; {advice}");
        if (Workbook.Recognises(head))
            return ([.. Workbook.Readings(source)], true);
        if (PlyFile.Recognises(head))
            return ([PlyFile.Reading(source.Path)], false);
        return QifResults.Recognises(head)
            ? ([QifResults.Reading(source.Path)], false)
            : ([.. DelimitedText.Readings(source)], false);
    }

    /// <summary>Each character stands for one byte.</summary>
    private static string HeadOf(string path, out long length)
    {
        using Stream file = InputFile.Open(path);
        length = file.Length;
        return Encoding.Latin1.GetString(InputFile.Head(file, 4096));
    }

    private static (string Name, string Advice)? WhatElse(string head, long length)
    {
        bool StartsWith(string start) => head.StartsWith(start, StringComparison.Ordinal);
        bool Has(string text) => head.Contains(text, StringComparison.Ordinal);
        if (Array.FindIndex(Refused, format => StartsWith(format.Start)) is int known and >= 0)
            return (Refused[known].Name, Refused[known].Advice);
        if ((StartsWith("solid") && Has("facet normal")) || IsBinaryStl(head, length))
            return ("an STL mesh, which has a shape and no gaps", Distances);
        if (Has("\nv ") && head.Split('\n').Count(line => line.StartsWith("v ", StringComparison.Ordinal)) > 2)
            return ("an OBJ mesh, which has a shape and no gaps", Distances);
        if (StartsWith("PK") && Has("opendocument."))
            return ("an OpenDocument file", Resave);
        if (Has("<VTKFile"))
            return ("a VTK file", "save its point data from ParaView as CSV");
        bool isMarkup = head.TrimStart('\xEF', '\xBB', '\xBF', ' ', '\r', '\n') is ['<', '?' or '!', ..];
        return isMarkup && !QifResults.Recognises(head) ? ("an XML or HTML document, but no QIF", Figures) : null;
    }

    /// <summary>It has 80 bytes of anything, the number of its triangles, and 50 bytes for each.</summary>
    private static bool IsBinaryStl(string head, long length) => head.Length >= 84
        && length == 84 + 50L * BinaryPrimitives.ReadUInt32LittleEndian(Encoding.Latin1.GetBytes(head, 80, 4));
}
