using FixtureMesh.Domain;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods;

internal static class StartLayouts
{
    public static Layout GivenOrSpread(SearchSession session) => session.Request.Start ?? Spread(session);

    /// <summary>One random hole from each of N equal stretches of the joint, as far as the spacing allows.</summary>
    public static Layout Spread(SearchSession session)
    {
        (ShopRules rules, int count) = (session.Request.Rules, session.Request.FreeFasteners);
        int[] along = [.. rules.OptionalAlong];
        int[][] stretches = [.. Enumerable.Range(0, count).Select(i => session.Random.Shuffled(along[(i * along.Length / count)..((i + 1) * along.Length / count)]))];
        Layout layout = rules.Required;
        foreach (int[] stretch in stretches)
            layout = stretch.FirstOrDefault(hole => rules.CanFasten(layout, hole), -1) is int hole and >= 0 ? layout.After(Move.Fasten(hole)) : layout;
        return layout.Count == session.Request.Fasteners ? layout : Preferring(session.Request, [.. layout.Holes, .. along]);
    }

    /// <summary>The most central hole at each of N places, which are evenly spaced from end to end.</summary>
    public static Layout Centred(SearchRequest request)
    {
        (int[] along, int count) = ([.. request.Rules.OptionalAlong], request.FreeFasteners);
        double pitch = (double)along.Length / (count - 1);
        int CentreOf(int station)
        {
            int from = (int)Math.Max(0, (station - 0.5) * pitch);
            int[] stretch = along[from..(int)Math.Min(along.Length, Math.Ceiling((station + 0.5) * pitch))];
            return stretch.MinBy(hole => stretch.Sum(other => Math.Pow(request.Joint.HoleDistance(hole, other), 2)));
        }

        return Preferring(request, [.. Enumerable.Range(0, count).Select(CentreOf), .. along]);
    }

    /// <summary>The holes that come first, as far as the rules allow, or else an even layout.</summary>
    public static Layout Preferring(SearchRequest request, IEnumerable<int> holes) =>
        request.Rules.Fill(request.Fasteners, holes) ?? request.Rules.Even(request.Fasteners);
}
