using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>*TRANSFORM gives some nodes axes of their own, in which their supports and equations are stated.</summary>
internal sealed class AbaqusTransforms(ChosenPiece chosen)
{
    public const string Keyword = "transform";

    private readonly (Block Block, HashSet<int>? Nodes)[] _transforms =
    [
        .. from block in chosen.BlocksOf(Keyword)
           let nodes = chosen.Nodes(block, block.Keyword["nset"] ?? "")
           select (block, chosen.IsKnownSet(block, block.Keyword["nset"] ?? "") ? nodes.ToHashSet() : null),
    ];

    /// <summary>The transform that turns a node. One whose set is not known may turn any.</summary>
    public Block? Of(int node) => _transforms.LastOrDefault(each => each.Nodes?.Contains(node) ?? true).Block;

    /// <summary>
    /// Two points give the x axis and the xy plane, or else the axis of a cylinder. Null if they do not.
    /// </summary>
    public Vector3D[]? AxesOf(int node, Vector3D place)
    {
        if (_transforms.Any(each => each.Nodes is null) || Of(node) is not { Rows: [{ Length: 6 } row, ..] } block)
            return null;
        double[] given = Array.ConvertAll(row, field => field.Length > 0 ? block.Real(field) : 0);
        (Vector3D a, Vector3D b) = (new(given[0], given[1], given[2]), new(given[3], given[4], given[5]));
        Frame? frame = block.Keyword["type"]?.ToUpperInvariant() switch
        {
            null or "R" => Frame.Along('R', default, a.Cross(b), a),
            "C" => Frame.Along('R', default, b - a, place - a),
            _ => null,
        };
        return frame?.DirectionsAt(default);
    }
}
