using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Gaps;

/// <summary>Finds the rows that a column marks as not measured. Their gaps are fillers.</summary>
internal sealed class MissedRows
{
    private static readonly string[] Denials = ["0", "false", "no", "n"];

    private static readonly string[] Misses =
        ["notmeasured", "unmeasured", "nodata", "missed", "missing", "invalid", "notfound", "skipped", "noreading"];

    private readonly Column[] _remarks;

    public MissedRows(Table table, ColumnSamples seen)
    {
        // ParaView writes 0 in its mask for a point at which it found no value.
        Flag = table.Find(new ColumnName("vtkValidPointMask", "valid", "isvalid", "validity")) is Column flag
            ? table.Use(flag, "validity")
            : null;
        _remarks = [.. table.Columns.Where(column => seen[column].HasText)];
    }

    public Column? Flag { get; }

    public bool Has(TableRow row)
    {
        if (Flag is not null && Denials.Contains(row[Flag.Index], StringComparer.OrdinalIgnoreCase))
            return true;
        bool SaysMissed(Column remark) => row[remark.Index] is { Length: > 5 and < 16 } cell
            && Misses.Contains(Spelling.Fold(cell));
        return Array.Exists(_remarks, SaysMissed);
    }
}
