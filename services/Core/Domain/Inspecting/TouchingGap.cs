namespace FixtureMesh.Domain;

/// <summary>Where gaps that were measured with fasteners in place are taken to be closed. Lengths are in mm.</summary>
public static class TouchingGap
{
    /// <summary>The parts touch where the gap is within this of closed.</summary>
    public const double Slack = 0.01;

    /// <summary>They may press hard only where it is within this.</summary>
    public const double Tight = 0.003;

    /// <summary>A pair's least gap counts as closed if it is no wider than this.</summary>
    public const double ThinnestBlade = 0.051;
}
