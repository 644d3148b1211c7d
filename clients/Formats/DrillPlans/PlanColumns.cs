using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.DrillPlans;

/// <summary>
/// The columns of a plan's table beside its actions and holes. They change nothing that is judged, so they must agree
/// with it. Otherwise the verdict would be of another plan than the one in the table.
/// </summary>
internal sealed class PlanColumns
{
    /// <summary>A force that was converted from another unit may be rounded by this share.</summary>
    private const double Rounding = 0.005;

    private static readonly string[] Counters = ["step", "stage", "sequence", "seq", "order", "op", "operation", ""];
    private static readonly string[] Endings = ["", "no", "nr", "number"];
    private static readonly ColumnName Foot = new("pressureFoot", "foot", "footforce", "pressurefootforce");

    private readonly Table _table;
    private readonly Joint _joint;
    private readonly Criterion _criterion;
    private readonly Column? _force, _thrust, _foot;

    /// <summary>Each column that numbers the steps, and its number so far.</summary>
    private readonly Dictionary<Column, double> _numbers;

    public PlanColumns(Table table, Joint joint, Criterion criterion)
    {
        (_table, _joint, _criterion) = (table, joint, criterion);
        (_force, _thrust, _foot) = (table.Take(Headings.Force), table.Take(Headings.Thrust), table.Take(Foot));
        Column[] counting = [.. table.Columns.Where(column => IsUnread(column) && Counts(column))];
        _numbers = counting.ToDictionary(column => table.Use(column, "step"), _ => double.NegativeInfinity);
    }

    /// <summary>Their headings. The rest of a table that FixtureMesh wrote only describes its run.</summary>
    public string Unread() => _table.Columns.Any(column => column.Key == "receipt")
        ? ""
        : string.Join(", ", _table.Columns.Where(IsUnread).Select(column => column.Label));

    public void RequireAgreement(TableRow row, PlanAction action, Hole hole)
    {
        foreach (Column column in _numbers.Keys.Where(column => row[column.Index].Length > 0).ToArray())
            RequireRising(row, column);
        if (action == PlanAction.Fasten)
            RequireForce(row, _force, _joint.ForceOf(hole), "the fastener's force in the joint");
        if (action != PlanAction.Drill)
            return;
        RequireForce(row, _thrust ?? _force, _criterion.ThrustAt(hole), "the thrust that is given");
        RequireForce(row, _foot, _criterion.PressureFoot, "the pressure foot that is given");
    }

    private bool Counts(Column column) =>
        Counters.Any(counter => Endings.Any(ending => column.Key.Length > 0 && column.Key == counter + ending))
        && _table.Rows.All(row => row[column.Index].Length == 0 || TypedNumber.Is(row[column.Index]));

    private bool IsUnread(Column column) => _table.Report.Columns[column.Index].Use is null;

    private void RequireRising(TableRow row, Column column)
    {
        (double own, double last) = (_table.Number(row, column), _numbers[column]);
        _numbers[column] = own >= last
            ? own
            : throw _table.Error(row, column, $"{own} follows {last}; sort the rows into the order of the work");
    }

    private void RequireForce(TableRow row, Column? column, double judged, string what)
    {
        if (column is null || row[column.Index].Length == 0)
            return;
        double own = _table.Force(row, column);
        if (Math.Abs(own - judged) > Rounding * judged)
            throw _table.Error(row, column, $"the table says {own:G6} N, but {what} is {judged:G6} N; make them agree");
    }
}
