namespace FixtureMesh.Domain;

/// <summary>The part of a target that allows for error: so large a share of the real aircraft must meet it.</summary>
public sealed record Assurance(Uncertainty Uncertainty, double Confidence)
{
    /// <summary>
    /// A search aims this share of the allowed failures higher, so that its result seldom fails its test by chance.
    /// The verifier ranks a search's layouts by it too, so a change needs a new format version.
    /// </summary>
    private const double Cushion = 0.15;

    /// <inheritdoc cref="Draws.Observed"/>
    public ValueList<Observation> Observed { get; init; } = [];

    /// <summary>The probability that a search must show on its own draws.</summary>
    public double SearchAim => Confidence + Cushion * (1 - Confidence);

    /// <summary>
    /// The draws of a search have even seeds, and those of a test odd ones. So no search sees a test's.
    /// </summary>
    public Draws SearchDraws(long seed, int samples) =>
        new(Uncertainty, unchecked(2 * seed), 0, samples) { Observed = Observed };

    /// <inheritdoc cref="SearchDraws"/>
    public Draws TestDraws(long seed, int firstSample, int samples) =>
        new(Uncertainty, unchecked(2 * seed + 1), firstSample, samples) { Observed = Observed };

    /// <summary>A layout that was not tested has shown nothing.</summary>
    public bool IsShownBy(Conformance? test) => test?.Low >= Confidence;
}

/// <summary>How many draws meet a target, and the one-sided bounds of the true probability.</summary>
public readonly record struct Conformance(int Count, int Conforming, double Low, double High)
{
    public double Probability => (double)Conforming / Count;
}
