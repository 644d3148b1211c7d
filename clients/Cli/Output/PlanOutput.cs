using System.Text.Json;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Output;

/// <summary>A search's recorded plan. Nothing is written where there is none.</summary>
internal static class PlanOutput
{
    public static string Text(SearchPlan plan)
    {
        string count = plan.Fasteners > 0 ? $" with {Words.Count(plan.Fasteners, "fastener")}" : "";
        string cost = $"{Words.Count(plan.ContactPoints, "contact point")} x {Words.Count(plan.Samples, "sample")}"
            + $" x {Words.Count(plan.LoadCases, "load case")}";
        string phases = string.Join(", ", plan.Allowances.Select(each => $"{each.Phase} {each.Amount:N0} {each.Unit}"));
        return $"{plan.Strategy}{count}, at {cost} per layout" + (phases.Length > 0 ? $" ({phases})" : "");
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
            json.WriteNumber("loadCases", plan.LoadCases);
            json.WriteObjects("allowances", plan.Allowances, allowance =>
            {
                json.WriteString("phase", allowance.Phase);
                json.WriteNumber("amount", allowance.Amount);
                json.WriteString("unit", allowance.Unit);
            });
        });
    }
}
