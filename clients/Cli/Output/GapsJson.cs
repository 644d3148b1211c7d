using System.Text.Json;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Output;

/// <summary>Whose gaps a result is of, and the records of their measurements, as JSON.</summary>
internal static class GapsJson
{
    /// <summary>A run of release 1.0 or 1.1 recorded none.</summary>
    public static void WriteGaps(this Utf8JsonWriter json, GapsUsed? gaps)
    {
        if (gaps is null)
            return;
        json.WriteObject("gaps", () =>
        {
            json.WriteNumber("samples", gaps.Samples);
            json.WriteStrings("aircraft", gaps.Aircraft);
            json.WriteStrings("measuredWith", gaps.MeasuredWith);
            json.WriteNumber("madeShimPoints", gaps.MadeShimPoints);
            json.WriteObjects("measurements", gaps.Measurements, record => WriteMeasurement(json, record));
        });
    }

    public static void WriteFit(this Utf8JsonWriter json, FitQuality? fit)
    {
        if (fit is null)
            return;
        json.WriteObject("fit", () =>
        {
            json.WriteNumber("residual", fit.Residual);
            json.WriteOptional("leftOutError", fit.HasLeftOutError ? fit.LeftOutError : null);
            json.WriteNumber("farthestNode", fit.FarthestNode);
            json.WriteNumber("outliers", fit.Outliers);
        });
    }

    private static void WriteMeasurement(Utf8JsonWriter json, Measurement record)
    {
        MeasuredPoints points = record.Points ?? new();
        json.WriteNumber("interfaceIndex", record.InterfaceIndex);
        json.WriteTextOrNull("source", points.Source);
        json.WriteTextOrNull("sourceSha256", points.SourceSha256);
        json.WriteNumber("points", points.Count);
        json.WriteString("arrayId", points.ArrayId);
        json.WriteObjects("columns", points.Columns, column =>
        {
            json.WriteString("use", column.Use);
            json.WriteStrings("headings", column.Headings);
            json.WriteNumber("count", column.Count);
            json.WriteTextOrNull("unit", column.Unit);
            json.WriteTextOrNull("unitSource", column.UnitSource);
            json.WriteTextOrNull("reason", column.Reason);
        });
        json.WriteObjects("dropped", record.Dropped, dropped =>
        {
            json.WriteString("reason", dropped.Reason);
            json.WriteNumber("count", dropped.Count);
        });
        json.WriteFit(record.Fit);
        json.WriteStrings("warnings", record.Warnings);
    }
}
