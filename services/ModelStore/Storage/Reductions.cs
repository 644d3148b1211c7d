using System.Runtime.InteropServices;
using System.Text;
using FixtureMesh.Mechanics.Hierarchy;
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

    private readonly HashedFolder _checked = folder.Subfolder("reductions");
    private readonly HashedFolder _unchecked = folder.Subfolder("reduced");

    /// <summary>
    /// All that a compliance depends on: how the part bends, and the number or the places of the nodes it covers.
    /// </summary>
    public static Joint RecipeOf(Part part, IEnumerable<Node> nodes)
    {
        var elasticity = new Part(part) { Name = "", SupportsUnseen = false, Inside = null, NoInside = "" };
        elasticity.MaxStrain = 0;
        elasticity.Loads.Clear();
        elasticity.Covers.Clear();
        Node Needed(Node node) => part switch
        {
            { Floating: true } => new Node(node) { Id = "" },
            { Plate: not null } => new Node { X = node.X, Y = node.Y },
            _ => new Node(),
        };
        return new Joint { Parts = { elasticity }, Nodes = { nodes.Select(Needed) } };
    }

    /// <summary>The id of the compliance that this version made of a recipe, if it is still stored.</summary>
    public string? Find(Joint recipe)
    {
        long bytes = (long)recipe.Nodes.Count * recipe.Nodes.Count * sizeof(double);
        return Read(KeyOf(recipe)) is string id && folder.Arrays.SizeOf(id) == bytes ? id : null;
    }

    public void Remember(Joint recipe, string complianceId) => Write(KeyOf(recipe), complianceId);

    /// <summary>The same for a hierarchical compliance, which also depends on how the joint is cut.</summary>
    public HierarchicalCompliance? Find(Joint recipe, Partition partition)
    {
        string? id = Read(KeyOf(recipe, partition));
        return id is not null && folder.Arrays.SizeOf(id) is long bytes
            ? new HierarchicalCompliance { ArrayId = id, Values = bytes / sizeof(double) }
            : null;
    }

    public void Remember(Joint recipe, Partition partition, string arrayId) => Write(KeyOf(recipe, partition), arrayId);

    /// <summary>Whether a joint of just these parts was stored with hierarchies.</summary>
    public bool WereHierarchies(Joint[] recipes, Partition partition) => Read(KeyOf(recipes, partition)) is not null;

    public void RememberAsHierarchies(Joint[] recipes, Partition partition)
    {
        if (!WereHierarchies(recipes, partition))
            Write(KeyOf(recipes, partition), "hierarchies");
    }

    /// <summary>The id of the compliance that release 1.0 made of a recipe, if it is still stored.</summary>
    public string? FindUnchecked(Joint recipe) => ReadUnchecked(Hashes.Of(recipe.ToByteArray()));

    /// <summary>How many recipes release 1.0 made this compliance of. It kept only their hashes.</summary>
    public int CountUnchecked(string complianceId) =>
        _unchecked.Ids().Count(key => ReadUnchecked(key) == complianceId);

    private static string KeyOf(Joint recipe) => Hashes.Of([AlgorithmVersion, .. recipe.ToByteArray()]);

    private static string KeyOf(Joint recipe, Partition partition)
    {
        int[] cuts = [.. partition.Starts, .. partition.Order];
        return Hashes.Of([.. Encoding.ASCII.GetBytes(KeyOf(recipe)), .. MemoryMarshal.AsBytes(cuts.AsSpan())]);
    }

    private static string KeyOf(Joint[] recipes, Partition partition) =>
        Hashes.Of(Encoding.ASCII.GetBytes(string.Join(' ', recipes.Select(recipe => KeyOf(recipe, partition)))));

    /// <summary>The seal ties an entry to its key, so one that is damaged or in another's place is ignored.</summary>
    private static string EntryOf(string key, string id) => $"{id} {Hashes.Of(Encoding.ASCII.GetBytes(key + id))}";

    private string? Read(string key)
    {
        string entry = Encoding.ASCII.GetString(_checked.Read(key) ?? []), id = entry.Split(' ')[0];
        return entry == EntryOf(key, id) ? id : null;
    }

    private void Write(string key, string id) => _checked.Add(Encoding.ASCII.GetBytes(EntryOf(key, id)), key);

    private string? ReadUnchecked(string key)
    {
        string id = Encoding.ASCII.GetString(_unchecked.Read(key) ?? []);
        return Hashes.IsWellFormed(id) && folder.Arrays.SizeOf(id) is not null ? id : null;
    }
}
