using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Checks and loads a sparse stiffness.</summary>
internal static class SparseParts
{
    private const int MostFreedomsPerNode = 1024;

    /// <summary>The terms are held as given, by row, and once more for the probe.</summary>
    private const int Copies = 3;

    /// <summary>The memory that a part's terms take while it is condensed, or 0 if it has none.</summary>
    public static long BytesFor(Part part, ModelFolder folder) =>
        part.SparseStiffness?.TermsArrayId is string id && Hashes.IsWellFormed(id)
            ? Copies * folder.Arrays.SizeOf(id) ?? 0
            : 0;

    public static SparsePart Read(SparseStiffness part, int nodes, ModelFolder folder, string field)
    {
        Refusal.Unless(part.Freedoms > 0 && part.Freedoms <= Limits.Freedoms, field + ".freedoms", $"must be from 1 to {Limits.Freedoms:N0}");
        Refusal.Unless(part.Supports.All(freedom => (uint)freedom < part.Freedoms), field + ".supports", "must be indexes of freedoms");
        double[] normals = ReadTriples(folder, part.NormalsArrayId, (long)nodes * MostFreedomsPerNode, part.Freedoms, nodes, field + ".normals_array_id");
        var byNode = normals.Chunk(3).GroupBy(term => term[1], term => (Freedom: term[0], Weight: term[2])).ToList();
        Refusal.Unless(byNode.TrueForAll(node => node.Count() <= MostFreedomsPerNode), field + ".normals_array_id", $"a node may have up to {MostFreedomsPerNode} freedoms");
        Refusal.Unless(byNode.DistinctBy(node => string.Join(' ', node.Order())).Count() == byNode.Count, field + ".normals_array_id", "two nodes have the same freedoms, so they move as one");
        return new SparsePart(part.Freedoms, ReadTriples(folder, part.TermsArrayId, Limits.SparseTerms, part.Freedoms, part.Freedoms, field + ".terms_array_id"), normals, part.Supports);
    }

    public static double[] ReadTriples(ModelFolder folder, string id, long most, int rows, int columns, string field)
    {
        const int TripleBytes = 3 * sizeof(double);
        long bytes = JointChecks.SizeOfArray(folder, id, field);
        Refusal.Unless(bytes % TripleBytes == 0 && bytes / TripleBytes <= most, field, $"must hold whole triples, and at most {most:N0}");
        if (Memory.Shortfall(Copies * bytes) is string shortfall)
            throw Refusal.Of(Grpc.Core.StatusCode.FailedPrecondition, field, shortfall);
        double[] triples = folder.ReadArray(id);
        for (int i = 0; i < triples.Length; i += 3)
        {
            if (!IsIndex(triples[i], rows) || !IsIndex(triples[i + 1], columns) || !double.IsFinite(triples[i + 2]))
                throw Refusal.Invalid(
                    field, $"triple {i / 3} is ({triples[i]}, {triples[i + 1]}, {triples[i + 2]}), which is no finite term of a {rows} × {columns} matrix");
        }

        return triples;
    }

    private static bool IsIndex(double value, int count) => value >= 0 && value < count && value == (int)value;
}
