namespace FixtureMesh.V1;

/// <summary>Turns hole ids, which people use, into the indexes that layouts hold.</summary>
public sealed class HoleIndex(Joint joint)
{
    private readonly Dictionary<string, int> _indexOf = joint.Holes.Index().ToDictionary(hole => hole.Item.Id, hole => hole.Index);
    private readonly bool _hasOrder = joint.IsElastic();

    /// <summary>Reads a list of ids that are all known and distinct, without making strings of them. Returns null for any other.</summary>
    public int[]? TryFindPlain(ReadOnlySpan<char> commaSeparated)
    {
        var lookup = _indexOf.GetAlternateLookup<ReadOnlySpan<char>>();
        int[] holes = new int[commaSeparated.Count(',') + 1];
        int found = 0;
        foreach (Range id in commaSeparated.Split(','))
        {
            if (!lookup.TryGetValue(commaSeparated[id], out holes[found]) || holes.AsSpan(0, found).Contains(holes[found++]))
                return null;
        }

        return holes;
    }

    public static string Unknown(string id, IReadOnlyList<string> known) =>
        $"the joint has no hole '{id}'{Spelling.Suggestion(id, known)}; its holes run from {known[0]} to {known[^1]}";

    /// <summary>A hole may recur only where the order counts.</summary>
    /// <exception cref="FormatException">An id is unknown or repeated.</exception>
    public int[] FindSteps(IEnumerable<string> holeIds) => Find(holeIds, areSteps: _hasOrder);

    /// <param name="areSteps">Whether a hole may recur.</param>
    /// <exception cref="FormatException">An id is unknown or repeated.</exception>
    public int[] Find(IEnumerable<string> holeIds, bool areSteps = false)
    {
        List<int> holes = [];
        foreach (string id in holeIds)
        {
            if (!_indexOf.TryGetValue(id, out int hole))
                throw new FormatException(Unknown(id, [.. joint.Holes.Select(each => each.Id)]));
            if (!areSteps && holes.Contains(hole))
                throw new FormatException($"hole {id} is named twice");
            holes.Add(hole);
        }

        return [.. holes];
    }
}
