using System.Buffers.Binary;
using OpenMcdf;

namespace FixtureMesh.Formats.Tables;

/// <summary>Finds the error cells of an .xls, which the library gives as empty. [MS-XLS] has the records.</summary>
internal static class OldWorkbookErrors
{
    private const int Formula = 0x06, End = 0x0A, FilePass = 0x2F, BoundSheet = 0x85, BoolErr = 0x205, Begin = 0x809;

    /// <summary>The errors of one worksheet. Sheets, rows and columns count from 0.</summary>
    public static Dictionary<(int Row, int Column), string> Of(string path, int sheet)
    {
        Dictionary<(int, int), string> errors = [];
        using Stream file = InputFile.Open(path);
        if (InputFile.Head(file, 1) is not [0xD0])
            return errors;
        using var container = RootStorage.Open(file, StorageModeFlags.LeaveOpen);
        using Stream book = container.OpenStream(container.ContainsEntry("Workbook") ? "Workbook" : "Book");
        if (StartOf(book, sheet) is not long start)
            return errors;
        foreach ((int type, byte[] data) in Records(book, start))
        {
            if (ErrorCode(type, data) is byte code)
                errors[(Word(data, 0), Word(data, 2))] = TextOf(code);
        }

        return errors;
    }

    /// <summary>Where a worksheet's records begin, or null if they are encrypted.</summary>
    private static long? StartOf(Stream book, int sheet)
    {
        int passed = 0;
        foreach ((int type, byte[] data) in Records(book, 0))
        {
            if (type == FilePass)
                return null;
            bool isWorksheet = type == BoundSheet && data is [_, _, _, _, _, 0, ..];
            if (isWorksheet && passed++ == sheet)
                return BinaryPrimitives.ReadUInt32LittleEndian(data);
        }

        return null;
    }

    /// <summary>The records after a Begin. A further Begin is that of a chart, which follows the cells.</summary>
    private static IEnumerable<(int Type, byte[] Data)> Records(Stream book, long start)
    {
        book.Position = start;
        byte[] header = new byte[4];
        for (bool isFirst = true; book.Length - book.Position >= header.Length; isFirst = false)
        {
            book.ReadExactly(header);
            int type = Word(header, 0);
            if (type == End || (type == Begin && !isFirst))
                yield break;
            byte[] data = new byte[Word(header, 2)];
            book.ReadExactly(data);
            yield return (type, data);
        }
    }

    /// <summary>A value follows its row, column and format. A formula's ends in FFFF if it is no number.</summary>
    private static byte? ErrorCode(int type, byte[] data) => (type, data[Math.Min(6, data.Length)..]) switch
    {
        (BoolErr, [byte code, 1, ..]) => code,
        (Formula, [2, _, byte code, _, _, _, 0xFF, 0xFF, ..]) => code,
        _ => null,
    };

    private static int Word(byte[] data, int at) => BinaryPrimitives.ReadUInt16LittleEndian(data.AsSpan(at));

    private static string TextOf(byte code) => code switch
    {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        0x2A => "#N/A",
        _ => "#VALUE!",
    };
}
