using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.Documents.Shims;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Features.Shims;

/// <summary>The JSON fields of shims.</summary>
internal static class ShimJson
{
    public static void WriteShimAdvice(this Utf8JsonWriter json, ShimAdvice? advice)
    {
        if (advice is null)
            return;
        json.WriteObject("shimAdvice", () =>
        {
            json.WriteStrings("layout", advice.Layout);
            json.WriteBoolean("meetsTarget", advice.Measures is not null);
            json.WriteMeasures(advice.Measures);
        });
    }

    public static void WriteShims(this Utf8JsonWriter json, ShimSet shims) =>
        json.WriteObjects("shims", shims.Aircraft, own =>
        {
            json.WriteNumber("sample", own.Sample);
            json.WriteString("name", shims.Joint.Samples[own.Sample]);
            json.WriteNumber("area", own.Pieces.Sum(piece => piece.Area));
            json.WriteObjects("pieces", own.Pieces, piece => json.WritePiece(piece, shims));
        });

    private static void WritePiece(this Utf8JsonWriter json, ShimPiece piece, ShimSet shims)
    {
        (string upper, string lower) = shims.PartsOf(piece);
        json.WriteString("name", piece.Name);
        json.WriteString("kind", ShimText.KindOf(piece));
        json.WriteString("upperPart", upper);
        json.WriteString("lowerPart", lower);
        json.WriteNumber("area", piece.Area);
        json.WriteStrings("holes", shims.HolesOf(piece));
        json.WriteStrings("nodes", piece.Nodes.Select(node => shims.Joint.Nodes[node].Id));
        json.WriteNumbers("thicknesses", piece.Thicknesses);
        json.WriteObjects("outline", piece.Outline, edge =>
        {
            json.WriteNumbers("x", edge.X);
            json.WriteNumbers("y", edge.Y);
        });
    }
}
