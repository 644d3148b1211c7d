using System.Text.Json;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Output;

/// <summary>A search's recorded plan. Nothing is written where there is none.</summary>
internal static class PlanOutput
{
    public static string Text(SearchPlan plan)
    {
        string count = plan.Fasteners > 0 ? $" for {Words.Count(plan.Fasteners, "fastener")}" : "";
        string cost = $"{Words.Count(plan.ContactPoints, "contact point")} x {Words.Count(plan.Samples, "sample")}"
            + $" x {Words.Count(plan.States, "state")}";
        string phases =
            string.Join("; ", plan.Allowances.Select(each => $"{each.Phase}: up to {each.Amount:N0} {each.Unit}"));
        string limits = phases.Length > 0 ? $" ({phases})" : "";
        return $"strategy '{plan.Strategy}'{count}, at {cost} per layout{limits}";
    }

    public static IEnumerable<(string, string)> Facts(SearchPlan? plan) => plan is null ? [] : [("Plan", Text(plan))];

    public static void WritePlan(this Utf8JsonWriter json, SearchPlan? plan)
    {
        if (plan is null)
            return;
        json.WriteObject("plan", () =>
        {
            json.WriteString("strategy", plan.Strategy);
            json.WriteNumber("fasteners", plan.Fasteners);
            json.WriteNumber("contactPoints", plan.ContactPoints);
            json.WriteNumber("samples", plan.Samples);
            json.WriteNumber("states", plan.States);
            json.WriteObjects("allowances", plan.Allowances, allowance =>
            {
                json.WriteString("phase", allowance.Phase);
                json.WriteNumber("amount", allowance.Amount);
                json.WriteString("unit", allowance.Unit);
            });
        });
    }
}
