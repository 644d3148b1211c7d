using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Uncertain;

/// <summary>The JSON fields of a result under an uncertainty.</summary>
internal static class ConformanceJson
{
    public static void WriteConformance(this Utf8JsonWriter json, Conformance? test)
    {
        if (test is null)
            return;
        json.WriteNumber("conformanceProbability", test.Probability);
        json.WriteObject("conformance", () =>
        {
            json.WriteNumber("low", test.Low);
            json.WriteNumber("high", test.High);
            json.WriteNumber("draws", test.Count);
            json.WriteNumber("conforming", test.Conforming);
            if (test.Weakest is { } weakest)
                json.WriteObject("weakest", () => WriteWeakest(json, weakest));
        });
    }

    public static void WriteErrorCosts(this Utf8JsonWriter json, Findings? findings)
    {
        if (findings is not { ErrorCosts.Count: > 0 })
            return;
        json.WriteObjects("errorCosts", findings.ErrorCosts, cost =>
        {
            json.WriteString("source", Names.Of(cost.Source));
            json.WriteNumber("gap", cost.Gap);
            json.WriteNumber("probabilityWithout", cost.ProbabilityWithout);
            json.WriteNumber("draws", cost.Count);
        });
    }

    public static void WriteFewestWithout(this Utf8JsonWriter json, FewestWithout? fewest)
    {
        if (fewest is null)
            return;
        json.WriteObject("fewestWithout", () =>
        {
            json.WriteString("source", Names.Of(fewest.Source));
            json.WriteNumber("fasteners", fewest.Fasteners);
        });
    }

    public static void WriteUncertainty(this Utf8JsonWriter json, Uncertainty? errors, string name = "uncertainty")
    {
        if (errors is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteObject(name, () =>
        {
            json.WriteNumber("gapUncertainty", errors.GapUncertainty);
            json.WriteBoolean("gapFromFit", errors.GapFromFit);
            json.WriteOptional("correlationLength", errors.HasCorrelationLength ? errors.CorrelationLength : null);
            json.WriteNumber("forceScatter", errors.ForceScatter);
            json.WriteNumber("stiffnessScatter", errors.StiffnessScatter);
        });
    }

    /// <summary>The aircraft that an iteration was scored on, if they are not just the measured ones.</summary>
    public static void WriteDraws(this Utf8JsonWriter json, IterationDecided iteration)
    {
        if (iteration.Scenario is { } scenario)
        {
            json.WriteObject("scenario", () =>
            {
                json.WriteString("without", scenario.Without == default ? null : Names.Of(scenario.Without));
                json.WriteNumbers("samples", scenario.Samples.Select(sample => (double)sample));
            });
        }

        if (iteration.TriedOn is { } draws)
        {
            json.WriteObject("triedOn", () =>
            {
                json.WriteNumber("first", draws.First);
                json.WriteNumber("count", draws.Count);
            });
        }
    }

    private static void WriteWeakest(Utf8JsonWriter json, SampleConformance weakest)
    {
        json.WriteString("sample", weakest.Sample);
        json.WriteNumber("draws", weakest.Count);
        json.WriteNumber("conforming", weakest.Conforming);
    }
}
