namespace FixtureMesh.Mechanics.Condensation;

/// <summary>A part before its reduction to the junction zone.</summary>
/// <param name="Terms">K, as (row, column, value) triples. Each term off the diagonal also stands for its mirror image, and terms at one place add up.</param>
/// <param name="Normals">B, as (freedom, zone node, weight) triples: a node's normal displacement is the weighted sum of its freedoms.</param>
/// <param name="Supports">The freedoms that are held at zero.</param>
public sealed record SparsePart(int Freedoms, ReadOnlyMemory<double> Terms, ReadOnlyMemory<double> Normals, IReadOnlyCollection<int> Supports);
