using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Straining;

/// <summary>The JSON fields of strain and pressure.</summary>
internal static class StrainJson
{
    public static void WriteLoading(this Utf8JsonWriter json, PartLoading? loading)
    {
        if (loading is null)
            return;
        json.WriteObjects("strains", loading.Parts, part => json.WritePart(part));
        json.WriteTextOrNull("pressureNode", loading.PressureNode);
        if (loading.WorstStep is not { } step)
            return;
        json.WriteObject("worstStep", () =>
        {
            json.WriteNumber("step", step.Step);
            json.WriteString("hole", step.Hole);
            json.WriteNumber("strainUse", step.StrainUse);
        });
    }

    public static void WritePartLimits(this Utf8JsonWriter json, Criterion criterion) =>
        json.WriteObject("partMaxStrain", () =>
        {
            foreach (string part in criterion.PartMaxStrain.Keys.Order(StringComparer.Ordinal))
                json.WriteNumber(part, criterion.PartMaxStrain[part]);
        });

    private static void WritePart(this Utf8JsonWriter json, PartStrain part)
    {
        json.WriteString("part", part.Part);
        json.WriteOptional("maxStrain", part.HasMaxStrain ? part.MaxStrain : null);
        json.WriteOptional("x", part.Place?.X);
        json.WriteOptional("y", part.Place?.Y);
        json.WriteOptional("z", part.Place?.Z);
        json.WriteOptional("element", part.Element > 0 ? part.Element : null);
        json.WriteTextOrNull("sample", part.Sample);
        json.WriteOptional("maxStress", part.HasMaxStress ? part.MaxStress : null);
        json.WriteOptional("limit", part.Limit > 0 ? part.Limit : null);
        json.WriteBoolean("overLimit", part.OverLimit);
        json.WriteTextOrNull("note", part.Note);
    }
}
