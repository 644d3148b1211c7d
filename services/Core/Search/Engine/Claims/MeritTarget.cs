using FixtureMesh.Domain;

namespace FixtureMesh.Search.Engine;

/// <summary>A request's target in terms of merits, which are all that a method knows of its candidates.</summary>
public sealed class MeritTarget(SearchRequest request)
{
    private readonly double _highest = request.Assurance is { } assurance
        ? Chance.MeritOf(assurance.SearchAim, use: double.PositiveInfinity)
        : Math.Min(request.Target.HighestMerit(request.Pairs), request.Aim);

    /// <summary>A proposal with this threshold takes just the layouts that meet the target.</summary>
    public double Threshold => Math.BitIncrement(_highest);

    public bool IsMetBy(double merit) => merit <= _highest;
}
