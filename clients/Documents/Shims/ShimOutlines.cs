using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Documents.Shims;

/// <summary>
/// The shims laid flat, for cutting. Each interface of each aircraft has a row, and the first row keeps the coordinates
/// of the flat map. A piece has a layer for its outline and one for its holes. All words are on a layer of their own.
/// </summary>
internal static class ShimOutlines
{
    private const string Labels = "LABELS";

    /// <summary>In mm.</summary>
    private const double TextHeight = 4, RowGap = 30;

    public static string Of(ShimSet shims, string verdict)
    {
        var dxf = new Dxf();
        double? floor = null;
        foreach (AircraftShims own in shims.Aircraft)
        {
            foreach (IGrouping<int, ShimPiece> row in own.Pieces.GroupBy(piece => piece.InterfaceIndex))
            {
                FlatPath[] edges = [.. row.SelectMany(piece => piece.Outline)];
                double top = edges.Max(edge => edge.Y.Max());
                double shift = floor - RowGap - top ?? 0;
                string between = shims.Joint.NameOf(shims.Interfaces[row.Key]);
                string title =
                    $"{verdict}: {Words.Aircraft(shims.Joint.Samples[own.Sample])}, between {between}, in mm";
                dxf.Text(Labels, (edges.Min(edge => edge.X.Min()), top + shift + 3 * TextHeight), TextHeight, title);
                string prefix = shims.Joint.Samples.Count > 1 ? $"A{own.Sample + 1}_" : "";
                foreach (ShimPiece piece in row)
                    Draw(dxf, piece, prefix + piece.Name, shift, shims.Joint);
                floor = edges.Min(edge => edge.Y.Min()) + shift;
            }
        }

        if (floor is null)
            dxf.Text(Labels, (0, 0), TextHeight, $"{verdict}: no shims");
        return dxf.ToString();
    }

    private static void Draw(Dxf dxf, ShimPiece piece, string layer, double shift, Joint joint)
    {
        (double X, double Y)[] Placed(FlatPath path) => [.. path.X.Zip(path.Y, (x, y) => (x, y + shift))];
        foreach (FlatPath edge in piece.Outline)
            dxf.Outline(layer, Placed(edge));
        foreach ((int hole, (double X, double Y) at) in piece.Holes.Zip(Placed(piece.FlatHoles)))
        {
            if (joint.Holes[hole].Diameter > 0)
                dxf.Circle($"{layer}_HOLES", at, joint.Holes[hole].Diameter);
            else
                dxf.Point($"{layer}_HOLES", at);
        }

        string label = $"{piece.Name} {ShimText.KindOf(piece)} {ShimText.Thicknesses(piece)}";
        dxf.Text(Labels, Placed(piece.FlatNodes).Min(), TextHeight / 2, label);
    }
}
