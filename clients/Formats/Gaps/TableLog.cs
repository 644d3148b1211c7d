using FixtureMesh.Fitting.Gaps;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Gaps;

/// <summary>Reports on measurements against the table that they came from.</summary>
internal sealed class TableLog(Table table, JointDraft draft) : FitLog
{
    public override void Warn(string warning) => draft.Warn(table.Path, warning);

    public override void Drop(string reason, int count) => table.Report.Drop(reason, count);

    public override void Report(FitReport fit) => table.Report.Fit = fit;

    public override Exception Error(string cause) => new InputException(table.Path, null, cause);
}
