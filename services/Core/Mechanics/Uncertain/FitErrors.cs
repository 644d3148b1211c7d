namespace FixtureMesh.Mechanics.Uncertain;

/// <summary>The error that the fit of measured gaps has on one pair of parts.</summary>
/// <param name="Deviations">By sample, then by the pair's points in the order of their nodes, in mm.</param>
/// <param name="CorrelationLength">In mm.</param>
public sealed record FitErrors(int Upper, int Lower, double[][] Deviations, double CorrelationLength);
