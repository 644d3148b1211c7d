using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Shims;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods.Shimming;

/// <summary>The check forces that a search may choose from. Each has three digits, as a tool would be set.</summary>
public sealed class CheckForces(SearchRequest request)
{
    /// <summary>As shares of the highest that is allowed, from the highest down.</summary>
    private static readonly double[] Rungs = [1, 0.9, 0.8, 0.65, 0.5, 0.35, 0.2, 0.1, 0.03];

    private readonly double _full = request.Joint.Holes.Max(hole => hole.Force);
    private readonly PullUp _pullUp = new(request.Joint);
    private readonly PullUpLimit? _limit = request.Criterion.Limits.All.OfType<PullUpLimit>().FirstOrDefault();

    /// <summary>Whether the highest that is allowed depends on the layout.</summary>
    public bool AreLimited => _limit is not null;

    /// <summary>A few that span the whole range for a layout.</summary>
    public IEnumerable<double> LadderFor(Layout layout) =>
        Rungs.Select(rung => Settable(rung * HighestFor(layout))).Distinct();

    /// <summary>Another force, kept within what a layout allows.</summary>
    public double Scaled(double force, double factor, Layout layout) =>
        Settable(Math.Clamp(force * factor, 1e-3 * HighestFor(layout), HighestFor(layout)));

    /// <summary>The pull-up grows with the check force, at most in proportion.</summary>
    public double HighestFor(Layout layout)
    {
        const double Light = 1e-6;
        bool isAllowed = _limit is null || _pullUp.Of(layout, _full) <= _limit.Most;
        return isAllowed ? _full : Math.Min(_full, Light * _limit!.Most / _pullUp.Of(layout, Light));
    }

    /// <summary>Rounds down, so that a limit stays kept. The full force stays as it is.</summary>
    private double Settable(double force)
    {
        if (force >= _full)
            return _full;
        decimal step = 1e-12m;
        while (1000 * step <= (decimal)force)
            step *= 10;
        return (double)(decimal.Floor((decimal)force / step) * step);
    }
}
