using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks.Abaqus;

/// <summary>The isotropic *ELASTIC of each section's material. Any other material stays unknown.</summary>
internal static class AbaqusMaterials
{
    public static readonly string[] Keywords = ["material", "elastic", "solidsection"];

    /// <summary>By the id of the element.</summary>
    public static Dictionary<int, IsotropicMaterial?> Of(ChosenPiece chosen)
    {
        Dictionary<string, IsotropicMaterial?> byName = new(StringComparer.OrdinalIgnoreCase);
        string name = "";
        foreach (Block block in chosen.Blocks)
        {
            name = block.Keyword.Name == "material" ? block.Keyword["name"] ?? "" : name;
            if (block.Keyword.Name == "elastic")
                byName[name] = ElasticOf(block);
        }

        Dictionary<int, IsotropicMaterial?> byElement = [];
        foreach (Block section in AbaqusSections.Keywords.Append("solidsection").SelectMany(chosen.BlocksOf))
        {
            IsotropicMaterial? material = byName.GetValueOrDefault(section.Keyword["material"] ?? "");
            Array.ForEach(chosen.Elements(section, section.Keyword["elset"] ?? ""), id => byElement[id] = material);
        }

        return byElement;
    }

    /// <summary>Several rows are for several temperatures, and the deck's own is not known.</summary>
    private static IsotropicMaterial? ElasticOf(Block block)
    {
        static double? Number(string field) => Numbers.TryReal(field, out double value) ? value : null;
        bool isIsotropic = block.Keyword["type"]?.ToUpperInvariant() is null or "ISO" or "ISOTROPIC";
        return isIsotropic && block.Rows is [[string young, string poisson, ..]]
            ? IsotropicMaterial.Of(Number(young), Number(poisson))
            : null;
    }
}
