using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Meshes;

namespace FixtureMesh.Formats.Straining;

/// <summary>Why a part's strain cannot be read. It ends a sentence about the part.</summary>
internal sealed class NoInsideException(string reason) : Exception(reason);

/// <summary>A corner of a part's outer face, in the deck's units.</summary>
/// <param name="Moves">Its displacement is the sum of each of these rows of the matrix times its vector.</param>
internal sealed record Fibre(Vector3D Place, (int Row, Vector3D Way)[] Moves);

/// <summary>Works out how the corners of a part's faces move with the rows of its matrix.</summary>
internal sealed class FibreMotions(INodeDeck deck, MatrixSource source, NodeMotions motions)
{
    private readonly Dictionary<Freedom, Motion> _known = [];

    public Fibre OfSolid(int node) => new(deck.Position(node), [.. Translation(node)]);

    /// <summary>A shell's fibre at a height along its normal moves by u + θ × (height · normal).</summary>
    public Fibre OfShell(int node, Face face, double height)
    {
        Vector3D arm = face.Normal * height;
        Motion[] turns = [.. Enumerable.Range(4, 3).Select(component => MotionOf(new Freedom(node, component)))];

        // An FE program holds by itself the turn about a flat shell's normal, which nothing stiffens.
        if (turns.Count(turn => turn.Lost.Count > 0) > 1)
            throw Lacks(turns.SelectMany(turn => turn.Lost).First().Freedom);
        var turned = turns.Zip(AxesOf(node)).SelectMany(turn => Along(turn.First, turn.Second.Cross(arm)));
        return new Fibre(deck.Position(node) + arm, [.. Translation(node), .. turned]);
    }

    private IEnumerable<(int Row, Vector3D Way)> Translation(int node) =>
        AxesOf(node).SelectMany((axis, index) => Along(Whole(new Freedom(node, index + 1)), axis));

    public static NoInsideException Lacks(Freedom freedom) => new(
        $"its matrix lacks {freedom}, and its deck does not hold that. So the matrix is a reduced one, which says "
        + "nothing of the inside of the part. Give its whole matrix");

    private static IEnumerable<(int, Vector3D)> Along(Motion motion, Vector3D way) =>
        motion.Terms.Select(term => (term.Row, way * term.Weight));

    /// <summary>CalculiX writes its matrix in the basic axes, despite *TRANSFORM.</summary>
    private Vector3D[] AxesOf(int node) =>
        source.IsCalculix ? Frame.Basic.DirectionsAt(default) : deck.Directions(node);

    private Motion Whole(Freedom freedom) =>
        MotionOf(freedom) is { Lost.Count: 0 } motion ? motion : throw Lacks(MotionOf(freedom).Lost[0].Freedom);

    private Motion MotionOf(Freedom freedom)
    {
        if (_known.TryGetValue(freedom, out Motion? motion))
            return motion;
        motions.Add(motion = new Motion(), freedom, 1);
        return _known[freedom] = motion;
    }
}
