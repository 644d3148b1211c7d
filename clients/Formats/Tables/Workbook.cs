using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace FixtureMesh.Formats.Tables;

/// <summary>The sheets of an Excel workbook. A formula gives the value that was saved with it.</summary>
internal static class Workbook
{
    private const long MostUnpackedBytes = 2L << 30;

    /// <summary>The library visits every cell up to the last that holds something, which takes this long.</summary>
    private const long MostEmptyCells = 30_000_000;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>A zip, as .xlsx is, or the container of the older .xls.</summary>
    public static bool Recognises(string head) =>
        head is ['P', 'K', '\x03', '\x04', ..] or ['\xD0', '\xCF', '\x11', '\xE0', ..];

    public static IEnumerable<RowSource> Readings(TableSource source)
    {
        List<string> sheets = [];
        byte[]? repaired = Repair(source.Path);
        using (IExcelDataReader reader = Open(source.Path, repaired))
        {
            do
                sheets.Add(reader.Name);
            while (Guard(source.Path, reader.NextResult));
        }

        var chosen = sheets.Index()
            .Where(sheet => source.Sheet is null || source.Sheet.Equals(sheet.Item?.Trim(), StringComparison.OrdinalIgnoreCase)).ToList();
        RowSource Reading((int Index, string Name) sheet) =>
            new($"sheet '{sheet.Name}', row", Rows(source.Path, repaired, sheet.Index), null) { Sheet = sheet.Name };
        return chosen.Count > 0
            ? chosen.Select(Reading)
            : throw new InputException(source.Path, null, $"there is no sheet '{source.Sheet}'; the sheets are {string.Join(", ", sheets)}");
    }

    private static IEnumerable<TableRow> Rows(string path, byte[]? repaired, int sheet)
    {
        using IExcelDataReader reader = Open(path, repaired);
        for (int skipped = 0; skipped < sheet; skipped++)
            Guard(path, reader.NextResult);
        Dictionary<string, string> unitByFormat = [];
        Dictionary<(int, int), string> errors = Guard(path, () => OldWorkbookErrors.Of(path, sheet));
        string Cell(int row, int column)
        {
            object? value = reader.GetValue(column) ?? errors.GetValueOrDefault((row - 1, column));
            if (value is not double || reader.GetNumberFormatString(column) is not string format)
                return TextOf(value);
            if (!unitByFormat.TryGetValue(format, out string? unit))
                unit = unitByFormat[format] = UnitShownBy(format);
            return TextOf(value) + unit;
        }

        long emptyCells = 0;
        for (int row = 1; row <= 1 << 20 && Guard(path, reader.Read); row++)
        {
            InputFile.ThrowIfAbandoned();
            IEnumerable<int> columns = Enumerable.Range(0, reader.FieldCount);
            var cells = new TableRow(row, [.. columns.Select(column => Cell(row, column))]);
            emptyCells += reader.FieldCount - cells.Width;
            if (emptyCells > MostEmptyCells)
            {
                throw new InputException(path, $"sheet '{reader.Name}'", "something stands far from the table, out to "
                    + $"row {reader.RowCount:N0} and column {reader.FieldCount:N0}; find it with Ctrl+End, and "
                    + "delete it");
            }

            yield return cells;
        }
    }

    /// <summary>The unit that a format such as 0.000" in" shows after each number, with a space before it.</summary>
    private static string UnitShownBy(string format)
    {
        string positive = format.Split(';')[0].Replace("General", "0").Replace("\\\"", "″");
        string suffix = positive[(positive.LastIndexOfAny(['0', '#']) + 1)..];
        string text = suffix.Replace("\"", "").Replace("\\", "").Trim();
        bool isLiteral = suffix.AsSpan().ContainsAny('"', '\\', '″');
        return isLiteral && UnitText.Parse(text) is not null ? " " + text : "";
    }

    private static string TextOf(object? value) => value switch
    {
        null => "",

        // A further zero keeps a number such as 1.234 from being taken for a typed one, whose point may group thousands.
        double number => $"{number}" is string text && TypedNumber.IsAmbiguous(text) ? text + "0" : $"{number}",
        DateTime date => $"the date {date:yyyy-MM-dd}",
        _ => $"{value}".Trim(),
    };

    private static IExcelDataReader Open(string path, byte[]? repaired) => Guard(path, () =>
        ExcelReaderFactory.CreateReader(repaired is null ? InputFile.Open(path) : new MemoryStream(repaired)));

    private static byte[]? Repair(string path) => Guard(path, () =>
    {
        using Stream file = InputFile.Open(path);
        if (InputFile.Head(file, 1) is not [(byte)'P'])
            return null;
        using var zip = new ZipArchive(file, ZipArchiveMode.Read);
        return zip.Entries.Sum(entry => (double)entry.Length) <= MostUnpackedBytes
            ? WorkbookRepair.Of(zip)
            : throw new InputException(
                path, null, $"a workbook may hold up to {MostUnpackedBytes >> 30} GB once unpacked");
    });

    // The library passes on whatever its zip and XML readers throw.
    public static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not (InputException or OperationCanceledException))
        {
            throw new InputException(path, null, $"this workbook cannot be read ({failure.Message}); save it again as .xlsx or CSV");
        }
    }
}
