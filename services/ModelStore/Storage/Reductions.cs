using System.Text;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.ModelStore.Storage;

/// <summary>
/// Remembers which compliance each part was reduced to. reductions/ maps the hash of the algorithm's version and the
/// part's recipe to the id of its compliance. reduced/ is the same cache as release 1.0 wrote it, with no version and
/// no check. It is only read, as the one record of where that release's matrices came from.
/// </summary>
internal sealed class Reductions(ModelFolder folder)
{
    /// <summary>Raise this whenever a change could alter what a part is reduced to.</summary>
    private const byte AlgorithmVersion = 2;

    private readonly HashedFolder _checked = new(Path.Combine(folder.Root, "reductions"));
    private readonly HashedFolder _unchecked = new(Path.Combine(folder.Root, "reduced"));

    /// <summary>
    /// All that a compliance depends on: the part less its name and loads, and the nodes' number or places.
    /// </summary>
    public static Joint RecipeOf(Part part, IEnumerable<Node> nodes)
    {
        var elasticity = new Part(part) { Name = "" };
        elasticity.Loads.Clear();
        return new Joint
        {
            Parts = { elasticity },
            Nodes = { nodes.Select(node => part.Plate is null ? new Node() : new Node(node) { Id = "" }) },
        };
    }

    /// <summary>The id of the compliance that this version made of a recipe, if it is still stored.</summary>
    public string? Find(Joint recipe) => Read(_checked, KeyOf(recipe));

    public void Remember(Joint recipe, string complianceId) =>
        _checked.Add(Encoding.ASCII.GetBytes(complianceId), KeyOf(recipe));

    /// <summary>The id of the compliance that release 1.0 made of a recipe, if it is still stored.</summary>
    public string? FindUnchecked(Joint recipe) => Read(_unchecked, Hashes.Of(recipe.ToByteArray()));

    /// <summary>How many recipes release 1.0 made this compliance of. It kept only their hashes.</summary>
    public int CountUnchecked(string complianceId) =>
        _unchecked.Ids().Count(key => Read(_unchecked, key) == complianceId);

    private static string KeyOf(Joint recipe) => Hashes.Of([AlgorithmVersion, .. recipe.ToByteArray()]);

    private string? Read(HashedFolder cache, string key)
    {
        string id = Encoding.ASCII.GetString(cache.Read(key) ?? []);
        return Hashes.IsWellFormed(id) && folder.Arrays.SizeOf(id) is not null ? id : null;
    }
}
