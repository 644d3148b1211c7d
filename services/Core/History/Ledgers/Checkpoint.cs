using System.Globalization;
using System.Text.RegularExpressions;

namespace FixtureMesh.History.Ledgers;

/// <summary>
/// Names one entry of a ledger, and through its hash all those before it. A feed's cursor is one too.
/// </summary>
/// <param name="Entries">The number of entries up to and with that one.</param>
public sealed partial record Checkpoint(long Entries, DateTimeOffset Time, string Hash)
{
    private const string TimeForm = "yyyyMMdd'T'HHmmss'Z'";

    public long Position => Entries - 1;

    /// <summary>Null if the text is not a checkpoint.</summary>
    public static Checkpoint? Parse(string text)
    {
        GroupCollection parts = Pattern().Match(text.Trim()).Groups;
        bool isTime = DateTimeOffset.TryParseExact(
            parts["time"].Value, TimeForm, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal,
            out DateTimeOffset time);
        return isTime ? new Checkpoint(long.Parse(parts["entries"].Value), time, parts["hash"].Value) : null;
    }

    public override string ToString() => $"{Entries}-{Time.ToString(TimeForm, CultureInfo.InvariantCulture)}-{Hash}";

    [GeneratedRegex(@"^(?<entries>[1-9][0-9]{0,15})-(?<time>[0-9]{8}T[0-9]{6}Z)-(?<hash>[0-9a-f]{64})\z")]
    private static partial Regex Pattern();
}
