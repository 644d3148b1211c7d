using FixtureMesh.V1;

namespace FixtureMesh.Fitting.Measuring;

/// <summary>The aircraft of one pair's table.</summary>
internal sealed record TableAircraft(string[] Names, MeasurementLog Log);

/// <summary>
/// Finds each aircraft in the table of every pair. Names decide wherever they can. Only tables whose names have nothing
/// in common, and are no serial numbers, are paired in order.
/// </summary>
internal static class AircraftPairing
{
    private const string Advice = "give each aircraft the same name in every table";

    /// <summary>Returns the joint's samples, and notes the order of each table in its log.</summary>
    public static string[] Pair(TableAircraft[] tables)
    {
        if (tables.Length == 0)
            return ["uniform"];
        TableAircraft lead = Array.Find(tables, table => table.Log.Points.NamesAircraft) ?? tables[0];
        foreach (TableAircraft table in tables.Where(table => table != lead))
        {
            int[] order = OrderOf(table, lead);
            table.Log.SampleOrder = order.SequenceEqual(order.Order()) ? null : order;
        }

        return lead.Names;
    }

    private static int[] OrderOf(TableAircraft table, TableAircraft lead)
    {
        (string[] own, string[] names) = (table.Names, lead.Names);
        if (own.Length != names.Length)
            throw table.Log.Error($"it has {own.Length} gap samples, but {Other(lead)} has {names.Length}");
        int[] inOrder = [.. Enumerable.Range(0, own.Length)];
        bool isOneAircraft = own is [string only]
            && (!table.Log.Points.NamesAircraft || AircraftNames.AreOne(only, names[0]));
        if (isOneAircraft || own.SequenceEqual(names))
            return inOrder;

        (string[] ownKeys, string[] keys) = (KeysOf(own), KeysOf(names));
        Dictionary<string, int> indexOf =
            keys.Index().DistinctBy(key => key.Item).ToDictionary(k => k.Item, k => k.Index);
        if (ownKeys.Distinct().Count(indexOf.ContainsKey) == own.Length)
            return Array.ConvertAll(ownKeys, key => indexOf[key]);

        bool agreeInPart = ownKeys.Any(indexOf.ContainsKey) || own.Intersect(names).Any();
        if (agreeInPart || (own.Any(AircraftNames.IsSerial) && names.Any(AircraftNames.IsSerial)))
        {
            string stranger = own.Where((_, at) => !indexOf.ContainsKey(ownKeys[at])).FirstOrDefault(own[0]);
            throw table.Log.Error($"its aircraft '{stranger}' has no match in {Other(lead)}, which has "
                + $"'{string.Join("', '", names.Take(8))}'; {Advice}");
        }

        table.Log.Warn($"its aircraft are paired in order with those of {Other(lead)}, so '{own[0]}' is taken for "
            + $"'{names[0]}'; {Advice}");
        return inOrder;
    }

    private static string Other(TableAircraft lead) =>
        lead.Log.Points.Source.Length > 0 ? lead.Log.Points.Source : "another pair's table";

    private static string[] KeysOf(string[] names) =>
        Array.ConvertAll(AircraftNames.Distinguish(names).Own, parts => string.Join(' ', parts));
}
