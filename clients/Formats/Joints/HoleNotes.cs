using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>
/// Reads the columns of the holes that change no gap: which are pilots, their diameters, and their fasteners' part
/// numbers. A drawing's table may use those headings for other things. So a column that cannot be read is left out
/// with a warning, unless the joint file names it.
/// </summary>
internal sealed class HoleNotes
{
    private static readonly ColumnName Pilot = new("pilot", "pilothole", "ispilot", "predrilled", "tackhole");
    private static readonly ColumnName Diameter = new("diameter", "holediameter", "finaldiameter", "dia", "holedia");

    private static readonly ColumnName PartNumber =
        new("partNumber", "fastenerpartnumber", "fastenerpartno", "fastenerpn", "partno", "pn");

    private static readonly string[] Yes = ["yes", "y", "true", "1", "x", "pilot"], No = ["no", "n", "false", "0", "-"];

    private readonly Table _table;
    private readonly JointDraft _draft;
    private readonly List<Note> _notes = [];

    public HoleNotes(Table table, JointDraft draft)
    {
        (_table, _draft) = (table, draft);
        Find(Pilot, (hole, row, column) => hole.Pilot = IsYes(row, column), hole => hole.Pilot = false);
        Find(Diameter, (hole, row, column) => hole.Diameter = DiameterIn(row, column), hole => hole.Diameter = 0);
        Find(PartNumber, (hole, row, column) => hole.PartNumber = NameIn(row, column), hole => hole.PartNumber = "");
    }

    public void Read(TableRow row, Hole hole)
    {
        foreach (Note note in _notes.FindAll(note => row[note.Column.Index].Length > 0))
        {
            try
            {
                note.Read(hole, row, note.Column);
            }
            catch (InputException fault) when (!note.Column.IsNamed)
            {
                _draft.Warn(_table.Path, $"{fault.Finding}. The whole column is left out");
                _notes.Remove(note);
                _table.Report.Columns[note.Column.Index] = _table.Report.Columns[note.Column.Index] with { Use = null };
                foreach (Hole earlier in _draft.Joint.Holes)
                    note.Clear(earlier);
            }
        }
    }

    private void Find(ColumnName name, Action<Hole, TableRow, Column> read, Action<Hole> clear)
    {
        Column[] found = [.. name.In(_table.Columns).Where(column => _table.Report.Columns[column.Index].Use is null)];
        if (found is [Column only])
            _notes.Add(new Note(_table.Use(only, name.Name), read, clear));
        else if (found.Length > 1)
            _draft.Warn(_table.Path, $"several columns could be '{name.Name}', and all are left out; keep one");
    }

    private bool IsYes(TableRow row, Column column) => row[column.Index].ToLowerInvariant() switch
    {
        var cell when Yes.Contains(cell) => true,
        var cell when No.Contains(cell) => false,
        _ => throw _table.Error(row, column, $"{InputException.Quote(row[column.Index])} is neither yes nor no"),
    };

    private double DiameterIn(TableRow row, Column column) =>
        _table.Length(row, column) is >= 0.5 and <= 200 and double own
        ? own
        : throw _table.Error(row, column, "a diameter must be from 0.5 to 200 mm; give its unit in the heading");

    private string NameIn(TableRow row, Column column) =>
        row[column.Index] is { Length: var length } name && length <= Limits.NameLength && !name.Any(char.IsControl)
            ? name
            : throw _table.Error(row, column, $"a part number may have up to {Limits.NameLength} characters on a line");

    private sealed record Note(Column Column, Action<Hole, TableRow, Column> Read, Action<Hole> Clear);
}
