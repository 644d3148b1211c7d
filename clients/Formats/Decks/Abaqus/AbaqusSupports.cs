using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>The components that *BOUNDARY holds in the step that writes the matrix.</summary>
internal static class AbaqusSupports
{
    public static readonly string[] Keywords =
        ["boundary", "endstep", "frequency", "matrixgenerate", "substructuregenerate"];

    public static HashSet<Freedom> Of(ChosenPiece chosen)
    {
        HashSet<Freedom> held = [];
        (bool writesMatrix, bool isRenewed) = (false, false);
        foreach (Block block in chosen.Blocks)
        {
            writesMatrix |= WritesMatrix(block.Keyword);
            if (block.Keyword.Name == "endstep" && writesMatrix)
                break;
            isRenewed &= block.Keyword.Name != "endstep";
            if (block.Keyword.Name != "boundary")
                continue;

            // OP=NEW lets go of all that earlier steps held.
            if (!isRenewed && "new".Equals(block.Keyword["op"], StringComparison.OrdinalIgnoreCase))
                (held, isRenewed) = ([], true);
            foreach (string[] row in block.Rows)
            {
                int[] components = ComponentsIn(row);
                held.UnionWith(
                    chosen.Nodes(block, row[0]).SelectMany(_ => components, (node, at) => new Freedom(node, at)));
            }
        }

        return held;
    }

    private static bool WritesMatrix(Keyword keyword) => keyword.Name is "matrixgenerate" or "substructuregenerate"
        || "matrixstorage".Equals(keyword["solver"], StringComparison.OrdinalIgnoreCase);

    /// <summary>A line gives a first and a last component, or the name of a kind of support.</summary>
    private static int[] ComponentsIn(string[] fields)
    {
        string kind = fields.ElementAtOrDefault(1)?.ToUpperInvariant() ?? "";
        int last = Numbers.TryInteger(fields.ElementAtOrDefault(2) ?? "", out int given) ? given : 0;

        // Symmetry holds the shift along its axis and the turns about the other two. Antisymmetry holds the rest.
        static bool IsSymmetric(char axis, int component) => (axis - 'X' == (component - 1) % 3) == (component <= 3);
        bool Holds(int component) => kind switch
        {
            "ENCASTRE" => true,
            "PINNED" => component <= 3,
            [char axis, .. "SYMM"] => IsSymmetric(axis, component),
            [char axis, .. "ASYMM"] => !IsSymmetric(axis, component),
            _ => Numbers.TryInteger(kind, out int first) && component >= first && component <= Math.Max(first, last),
        };
        return [.. Enumerable.Range(1, 6).Where(Holds)];
    }
}
