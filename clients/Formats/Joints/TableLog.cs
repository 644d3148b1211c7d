using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reports on points against the table that they came from.</summary>
internal sealed class TableLog(Table table, JointDraft draft) : FitLog
{
    public override void Warn(string warning) => draft.Warn(table.Path, warning);

    public override void Drop(string reason, int count) => table.Report.Drop(reason, count);

    public override Exception Error(string cause) => new InputException(table.Path, null, cause);
}
