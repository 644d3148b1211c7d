namespace FixtureMesh.Domain;

/// <summary>One way in which the real aircraft differs from its model. Each has the same name in the API.</summary>
public enum ErrorSource
{
    Gaps = 1,
    Forces,
    Stiffness,
}

/// <summary>How far the real aircraft may differ from its model, in standard deviations.</summary>
/// <param name="Gap">The error of the measured gaps, in mm.</param>
/// <param name="CorrelationLength">L: that error at places d apart has the correlation exp(−d² / 2L²).</param>
/// <param name="Force">s: each fastener pulls with its force times max(0, 1 + s z).</param>
/// <param name="Stiffness">s: the joint's compliance is multiplied by exp(s z).</param>
public sealed record Uncertainty(double Gap, double CorrelationLength, double Force, double Stiffness)
{
    /// <summary>Whether the gaps also have the error that the fit of their scan has at each node.</summary>
    public bool HasFitError { get; init; }

    public IEnumerable<ErrorSource> Sources => Enum.GetValues<ErrorSource>().Where(source => Without(source) != this);

    public Uncertainty Without(ErrorSource? source) => source switch
    {
        ErrorSource.Gaps => this with { Gap = 0, HasFitError = false },
        ErrorSource.Forces => this with { Force = 0 },
        ErrorSource.Stiffness => this with { Stiffness = 0 },
        _ => this,
    };
}

/// <summary>An endless, numbered list of the aircraft that may really be there.</summary>
/// <param name="FirstSample">Each draw is around one of the measured samples that begin here.</param>
public sealed record Draws(Uncertainty Uncertainty, long Seed, int FirstSample, int Samples)
{
    /// <summary>Readings of the one aircraft. The draws are those that these leave possible.</summary>
    public ValueList<Observation> Observed { get; init; } = [];

    public Draws Without(ErrorSource? source) => this with { Uncertainty = Uncertainty.Without(source) };
}
