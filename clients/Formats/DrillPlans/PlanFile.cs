using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.DrillPlans;

/// <summary>
/// Reads a plant's own drill plan: a table with a row for each step, or the JSON that the tool prints.
/// </summary>
internal sealed class PlanFile(Joint joint, Criterion criterion, Action<string> warn)
{
    private static readonly ColumnName Action = new("action", "operation", "op", "task", "activity");
    private static readonly ColumnName HoleId = new("hole", [.. Headings.Hole.Aliases, "id"]);

    private static readonly Dictionary<string, PlanAction> Actions = new()
    {
        ["fasten"] = PlanAction.Fasten,
        ["install"] = PlanAction.Fasten,
        ["drill"] = PlanAction.Drill,
        ["remove"] = PlanAction.Remove,
    };

    private readonly Dictionary<string, Hole> _holes = joint.Holes.ToDictionary(hole => hole.Id);

    public List<PlanStep> Read(string path)
    {
        List<PlanStep> steps = [];
        bool isJson = path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        foreach (PlanStep step in isJson ? FromJson(path) : FromTable(path))
        {
            if (steps.Count == Limits.PlanSteps)
                throw new InputException(path, null, $"a plan may have up to {Limits.PlanSteps:N0} steps");
            steps.Add(step);
        }

        return steps.Count > 0 ? steps : throw new InputException(path, null, "it has no steps");
    }

    private static PlanAction ActionNamed(string name, Func<string, InputException> error) =>
        Actions.TryGetValue(Spelling.Fold(name), out PlanAction action)
            ? action
            : throw error($"{InputException.Quote(name)} is not an action; write fasten, drill or remove");

    private string HoleNamed(string id, Func<string, InputException> error) =>
        _holes.ContainsKey(id) ? id : throw error(HoleIndex.Unknown(id, [.. joint.Holes.Select(hole => hole.Id)]));

    private static JsonEntry ObjectAt(JsonEntry entry) =>
        entry.IsObject ? entry : throw entry.Error("expected an object");

    private IEnumerable<PlanStep> FromJson(string path) =>
        from step in ObjectAt(JsonEntry.Load(path)).Require("plan").Items()
        let action = ObjectAt(step).Require("action")
        let hole = step.Require("hole")
        select new PlanStep
        {
            Action = ActionNamed(action.Text(), action.Error),
            Hole = HoleNamed(hole.Text(), hole.Error),
        };

    private IEnumerable<PlanStep> FromTable(string path)
    {
        Table table = Table.Open(new TableSource(path), [Action, HoleId]);
        (Column action, Column hole) = (table.Require(Action), table.Require(HoleId));
        var others = new PlanColumns(table, joint, criterion);
        if (others.Unread() is [_, ..] unread)
            warn($"{path}: the steps are taken in the order of the rows, and these columns are not read: {unread}");
        foreach (TableRow row in table.Rows)
        {
            var step = new PlanStep
            {
                Action = ActionNamed(row[action.Index], cause => table.Error(row, action, cause)),
                Hole = HoleNamed(table.Id(row, hole), cause => table.Error(row, hole, cause)),
            };
            others.RequireAgreement(row, step.Action, _holes[step.Hole]);
            yield return step;
        }
    }
}
