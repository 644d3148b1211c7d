using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.Cli.Reporting;
using FixtureMesh.Documents.Shims;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Features.Shims;

/// <summary>A layout's shims in pieces, for people, for programs and as files for the shop.</summary>
internal sealed record ShimPieces(ShimSet Shims) : ILayoutDetail
{
    private const int MostListed = 20;

    private Joint Joint => Shims.Joint;

    /// <summary>Returns null if the joint gets no shims. Held-out aircraft get theirs too.</summary>
    public static async Task<ShimPieces?> FetchAsync(
        FixtureMeshClient client, SolvedLayout solved, OutputFile? table, OutputFile? outlines,
        CancellationToken cancellation)
    {
        var request =
            new FindShimsRequest { ModelId = solved.ModelId, Layout = solved.Layout, Criterion = solved.Criterion };
        if (await ShimSet.FindAsync(client, request, solved.Joint, cancellation) is not { } shims)
            return null;
        table?.Write(ShimTable.Of(shims, solved.Verdict));
        outlines?.Write(ShimOutlines.Of(shims, solved.Verdict));
        table?.Commit();
        outlines?.Commit();
        return new ShimPieces(shims);
    }

    public void Write(Utf8JsonWriter json) => json.WriteShims(Shims);

    public GapMap MarkOn(GapMap map)
    {
        string quantity = Joint.Samples.Count > 1 ? "Thickest shim of any aircraft" : "Shim";
        FieldMap FieldOf(IGrouping<int, ShimPiece> pieces)
        {
            Interface face = Shims.Interfaces[pieces.Key];
            Dictionary<int, double> thickest = face.Nodes.ToDictionary(node => node, _ => 0.0);
            foreach ((int node, double thickness) in pieces.SelectMany(piece => piece.Nodes.Zip(piece.Thicknesses)))
                thickest[node] = Math.Max(thickest[node], thickness);
            return new FieldMap(quantity, Joint.NameOf(face), "mm", thickest, Limit: 0);
        }

        var byInterface = Shims.Aircraft.SelectMany(own => own.Pieces).GroupBy(piece => piece.InterfaceIndex);
        return map with { Fields = [.. map.Fields, .. byInterface.OrderBy(pieces => pieces.Key).Select(FieldOf)] };
    }

    public void Print(Terminal terminal)
    {
        AircraftShims[] shimmed = [.. Shims.Aircraft.Where(own => own.Pieces.Count > 0)];
        if (shimmed.Length == 0)
            return;
        terminal.WriteLine();
        if (Joint.Samples.Count == 1)
            PrintPieces(shimmed[0], terminal);
        else
            PrintAircraft(shimmed, terminal);
    }

    private static string Cut(int count) => count > MostListed ? $" The largest {MostListed} are these." : "";

    private void PrintPieces(AircraftShims own, Terminal terminal)
    {
        terminal.WriteLine($"{Shims.Title}: {ShimText.Total(own)}.{Cut(own.Pieces.Count)}");
        HashSet<ShimPiece> listed = [.. own.Pieces.OrderByDescending(piece => piece.Area).Take(MostListed)];
        terminal.WriteTable(
            ["Piece", "Kind", "Between", "Area, mm²", "Thickness", "Thickest at"],
            own.Pieces.Where(listed.Contains).Select(piece => new[]
            {
                piece.Name, ShimText.KindOf(piece), Joint.NameOf(Shims.Interfaces[piece.InterfaceIndex]),
                $"{piece.Area:N0}", ShimText.Thicknesses(piece), Words.Place(Shims.ThickestNodeOf(piece)),
            }));
    }

    private void PrintAircraft(AircraftShims[] shimmed, Terminal terminal)
    {
        terminal.WriteLine($"{Shims.Title}: on {shimmed.Length:N0} of {Joint.Samples.Count:N0} aircraft, each its own."
            + Cut(shimmed.Length));
        terminal.WriteTable(
            ["Aircraft", "Shims"],
            shimmed.OrderByDescending(own => own.Pieces.Sum(piece => piece.Area)).Take(MostListed)
                .Select(own => new[] { Joint.Samples[own.Sample], ShimText.Total(own) }));
    }
}
