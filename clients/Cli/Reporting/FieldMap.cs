namespace FixtureMesh.Cli.Reporting;

/// <summary>A quantity other than the gap, such as a strain, over one part or one pair of parts.</summary>
/// <param name="Values">By the index of the joint's node.</param>
/// <param name="Limit">0 if there is none.</param>
internal sealed record FieldMap(string Quantity, string Name, string Unit, Dictionary<int, double> Values, double Limit)
{
    public double Largest { get; } = Values.Values.Max();

    /// <summary>With no limit, the blues run up to the largest value.</summary>
    public Ramps Ramps => Limit > 0 ? new(Limit, Math.Max(Largest, 2 * Limit)) : new(Math.Max(Largest, 1e-9), Largest);

    public string Title => $"{Quantity}, {Name}: up to {Read(Largest)}";

    public string Read(double value) => $"{value.ToString(value < 10 ? "0.##" : "0.#")} {Unit}";

    public double? At(int node) => Values.TryGetValue(node, out double value) ? value : null;
}
