using System.Text.RegularExpressions;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Tables;

/// <summary>
/// Headings that differ only in their axis are the components of one vector, whatever it is called: "Gap Vec. X" and
/// "Gap Vec. Y", or ParaView's "Normals:0" and "Normals:1".
/// </summary>
internal static partial class VectorHeadings
{
    public static void Mark(Dictionary<Column, Meaning> meanings)
    {
        Dictionary<string, Column> byKey = meanings.Keys.DistinctBy(column => column.Key).ToDictionary(c => c.Key);
        var vectors =
            from column in meanings.Keys
            let axis = Axis().Match(column.Title)
            where axis.Success && !column.IsNamed
            group column by Spelling.Fold(column.Title.Remove(axis.Index, axis.Length));
        foreach (IGrouping<string, Column> vector in vectors.Where(vector => vector.Count() is 2 or 3).ToArray())
        {
            Column? magnitude = byKey.GetValueOrDefault(vector.Key + "magnitude");
            bool isGeometry = vector.Key is "points" or "normals" or "normal";

            // Gap_0, Gap_1 and Gap_2 may as well be three aircraft.
            if (vector.Any(column => column.Title is [.., '_', >= '0' and <= '2']) && magnitude is null && !isGeometry)
                continue;
            foreach (Column column in vector.Where(column => MayBeGaps(meanings[column])))
                meanings[column] = isGeometry ? Meaning.Normal : Meaning.Component;
            if (isGeometry && magnitude is not null)
                meanings[magnitude] = Meaning.Normal;
        }
    }

    private static bool MayBeGaps(Meaning meaning) =>
        meaning is Meaning.Unknown or Meaning.Gap or Meaning.Actual or Meaning.Deviation;

    [GeneratedRegex(@"(?<![\p{L}\d])[XYZxyz](?![\p{L}\d])|(?<=\p{Ll})[XYZ]$|[:_][012]$")]
    private static partial Regex Axis();
}
