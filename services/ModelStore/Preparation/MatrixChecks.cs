using System.Collections.Concurrent;
using System.Text;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>
/// Knows which stored compliances can be trusted. Release 1.0 could store a corrupt one, so each of its results is
/// probed once: at once if it came from a dense matrix, which can be found again among the arrays, and otherwise when
/// its part is next stored. checks/ keeps the outcome, by the compliance's id.
/// </summary>
internal sealed class MatrixChecks(ModelFolder folder, Reductions reductions)
{
    private readonly HashedFolder _outcomes = folder.Subfolder("checks");
    private readonly ConcurrentDictionary<string, Soundness> _examined = [];
    private readonly Lock _examining = new();

    public IEnumerable<MatrixCheck> Of(Joint joint) => joint.Parts
        .Where(part => part.HasComplianceArrayId)
        .Select(part => Of(part, joint.NodesOf(part)));

    public MatrixCheck Of(Part part, IReadOnlyList<Node> covered) =>
        new() { Part = part.Name, Soundness = Of(part.ComplianceArrayId, covered) };

    public Soundness Of(string complianceId, IReadOnlyList<Node> nodes)
    {
        if (Enum.TryParse(Encoding.ASCII.GetString(_outcomes.Read(complianceId) ?? []), out Soundness recorded))
            return recorded;
        if (_examined.TryGetValue(complianceId, out Soundness known))
            return known;
        try
        {
            lock (_examining)
                return _examined.GetOrAdd(complianceId, Examine, nodes);
        }
        catch (StorageException)
        {
            // An array that no longer matches its hash proves nothing. Whoever reads it is told so.
            return Soundness.Unchecked;
        }
    }

    /// <summary>Records the outcome of a <see cref="ReductionProbe"/>.</summary>
    public void Record(string complianceId, double misfit) =>
        _outcomes.Add(Encoding.ASCII.GetBytes(Judge(misfit).ToString()), complianceId);

    /// <summary>Has a compliance examined anew, since more is now known of it.</summary>
    public void Forget(string complianceId) => _examined.TryRemove(complianceId, out _);

    private static Soundness Judge(double misfit) => misfit <= 1 ? Soundness.Sound : Soundness.Corrupt;

    private Soundness Examine(string complianceId, IReadOnlyList<Node> nodes)
    {
        bool IsMadeOf(Part part) => reductions.FindUnchecked(Reductions.RecipeOf(part, nodes)) == complianceId;

        // Each compliance is also listed as made of itself. With no other recipe, it is as a caller gave it.
        var itself = new Part { ComplianceArrayId = complianceId };
        int ownRecipes = IsMadeOf(itself) ? 1 : 0;
        if (reductions.CountUnchecked(complianceId) == ownRecipes)
        {
            bool isListed = ownRecipes > 0 || reductions.Find(Reductions.RecipeOf(itself, nodes)) is not null;
            return isListed ? Soundness.Given : Soundness.Unchecked;
        }

        long? bytes = folder.Arrays.SizeOf(complianceId);
        Part? source = folder.Arrays.Ids().Order(StringComparer.Ordinal)
            .Where(id => id != complianceId && folder.Arrays.SizeOf(id) == bytes)
            .SelectMany(id => new[] { new Part { StiffnessArrayId = id }, new Part { ComplianceArrayId = id } })
            .FirstOrDefault(IsMadeOf);
        if (source is null)
            return Soundness.Unchecked;

        double misfit = PartReducer.ProbeDense(folder, source, nodes.Count, folder.ReadRows(complianceId, nodes.Count));
        try
        {
            Record(complianceId, misfit);
        }
        catch (StorageException)
        {
            // A folder that cannot be written, such as a backup, is still read. The next process probes again.
        }

        return Judge(misfit);
    }
}
