using System.Text.Json;
using FixtureMesh.Checking;
using FixtureMesh.Cli.Features.Uncertain;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Output;

/// <summary>What was understood of a joint and its tables, for programs.</summary>
internal static class CheckJson
{
    public static void WriteCheck(this Utf8JsonWriter json, JointCheck check)
    {
        (Joint joint, JointSurvey survey) = (check.Draft.Joint, check.Survey);
        json.WriteString("modelId", check.ModelId);
        json.WriteString("name", joint.Name);
        json.WriteString("units", check.Draft.UnitNames);
        json.WriteNumber("nodes", joint.Nodes.Count);
        json.WriteNumber("holes", joint.Holes.Count);
        json.WriteStrings("samples", joint.Samples);
        json.WriteNumber("fastenerForce", joint.FastenerForce);
        json.WriteOptional("fastenerStiffness", joint.FastenerStiffness > 0 ? joint.FastenerStiffness : null);
        json.WriteUncertainty(joint.Uncertainty);
        json.WriteNumber("initialMinGap", survey.LeastGap);
        json.WriteNumber("initialMaxGap", survey.LargestGap);
        json.WriteNumber("allFastenedMaxGap", survey.AllFastenedGap);
        WriteZone(json, check.Zone, joint);
        json.WriteObjects("parts", Enumerable.Range(0, survey.Parts.Length), part => WritePart(json, check, part));
        json.WriteObjects("tables", check.Draft.Tables, json.WriteTable);
        json.WriteGaps(joint.GapsUsed());
        json.WriteStrings("warnings", check.Warnings());
    }

    public static void WriteTable(this Utf8JsonWriter json, TableReport table)
    {
        json.WriteString("file", table.File);
        json.WriteNumber("rows", table.Rows);
        json.WriteObjects("columns", table.Columns, column =>
        {
            json.WriteString("heading", column.Heading);
            json.WriteString("use", column.Use ?? "ignored");
            json.WriteString("unit", column.Unit);
            json.WriteString("unitSource", column.UnitSource);
        });
        json.WriteObjects("dropped", table.Dropped, dropped =>
        {
            json.WriteString("reason", dropped.Key);
            json.WriteNumber("count", dropped.Value);
        });
        json.WriteFit(table.Fit);
    }

    private static void WriteZone(Utf8JsonWriter json, ZoneSurvey zone, Joint joint)
    {
        json.WriteString("shape", zone.Shape);
        json.WriteOptional("radius", zone.Radius);
        json.WriteNumber("contactPoints", zone.Stack.ContactPoints);
        json.WriteObjects("interfaces", zone.Stack.Interfaces, face =>
        {
            json.WriteStrings("between", [joint.Parts[face.Upper].Name, joint.Parts[face.Lower].Name]);
            json.WriteNumber("nodes", face.Nodes.Length);
        });
    }

    private static void WritePart(Utf8JsonWriter json, JointCheck check, int index)
    {
        PartFigures part = check.Survey.Parts[index];
        json.WriteString("name", part.Name);
        json.WriteString("source", part.Source);
        json.WriteNumber("deflection", part.Deflection);
        json.WriteOptional("condition", part.Condition);
        json.WriteNumber("nodes", check.Zone.Stack.NodesOf(index).Length);
        json.WriteBoolean("floating", part.IsFloating);
        json.WriteNumber("area", check.Zone.AreaOf(index));
        json.WriteOptional("largestDistance", check.Zone.Farthest(index)?.Distance);
    }
}
