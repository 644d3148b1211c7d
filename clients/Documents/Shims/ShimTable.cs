using System.Text;
using FixtureMesh.Tables;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Documents.Shims;

/// <summary>Each shim's thickness at each of its nodes. With the thicknesses as made, it can be read back.</summary>
internal static class ShimTable
{
    /// <summary>Far finer than a shim is made, and short enough to edit.</summary>
    private const int Decimals = 4;

    public static string Of(ShimSet shims, string verdict)
    {
        var text = new StringBuilder(Csv.Row(
            "aircraft", "piece", "kind", "upperPart", "lowerPart", "node", "x [mm]", "y [mm]", "z [mm]",
            "thickness [mm]", "flatX [mm]", "flatY [mm]", "verdict"));
        foreach (AircraftShims own in shims.Aircraft)
        {
            foreach (ShimPiece piece in own.Pieces)
                text.AppendJoin("", RowsOf(piece, shims, shims.Joint.Samples[own.Sample], verdict));
        }

        return text.ToString();
    }

    private static IEnumerable<string> RowsOf(ShimPiece piece, ShimSet shims, string aircraft, string verdict)
    {
        (string upper, string lower) = shims.PartsOf(piece);
        foreach ((int at, Node node) in piece.Nodes.Select(node => shims.Joint.Nodes[node]).Index())
        {
            Vector place = node.PlaceOrOwn();
            yield return Csv.Row(
                aircraft, piece.Name, ShimText.KindOf(piece), upper, lower, node.Id, place.X, place.Y, place.Z,
                Math.Round(piece.Thicknesses[at], Decimals), piece.FlatNodes.X[at], piece.FlatNodes.Y[at], verdict);
        }
    }
}
