using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>The thickness and offset of shells, from *SHELL SECTION and *SHELL GENERAL SECTION.</summary>
internal static class AbaqusSections
{
    public static readonly string[] Keywords = ["shellsection", "shellgeneralsection"];

    public static Element[] ElementsOf(ChosenPiece chosen)
    {
        Dictionary<int, ShellSection> sections = [];
        foreach (Block block in Keywords.SelectMany(chosen.BlocksOf))
        {
            if (SectionOf(block) is ShellSection section)
                Array.ForEach(chosen.Elements(block, block.Keyword["elset"] ?? ""), id => sections[id] = section);
        }

        Element WithSection(Element element) =>
            sections.TryGetValue(element.Id, out ShellSection section) ? element with { Section = section } : element;
        return [.. chosen.Piece.Elements.Select(WithSection)];
    }

    /// <summary>Null for a thickness that is given at the nodes, by a parameter, or only through a stiffness.</summary>
    private static ShellSection? SectionOf(Block block)
    {
        static double NumberIn(string? field) => Numbers.TryReal(field, out double value) ? value : double.NaN;
        Keyword keyword = block.Keyword;
        bool isLaminate = keyword["composite"] is not null;
        if (keyword["nodalthickness"] is not null || (!isLaminate && keyword["material"] is null))
            return null;
        double thickness = block.Rows.Take(isLaminate ? block.Rows.Count : 1).Sum(row => NumberIn(row[0]));
        thickness *= keyword["symmetric"] is null ? 1 : 2;

        // OFFSET is where the nodes lie, in thicknesses above the middle.
        double nodesAt = keyword["offset"]?.ToUpperInvariant() switch
        {
            null => 0,
            "SPOS" => 0.5,
            "SNEG" => -0.5,
            string number => NumberIn(number),
        };
        return thickness > 0 && double.IsFinite(nodesAt) ? new ShellSection(thickness, -nodesAt * thickness) : null;
    }
}
