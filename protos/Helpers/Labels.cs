using System.Text.RegularExpressions;

namespace FixtureMesh.V1;

/// <summary>A run's labels, and the form KEY=VALUE in which filters and people give them.</summary>
public static partial class Labels
{
    /// <summary>Says what is wrong with a label, or returns null.</summary>
    public static string? ProblemOf(string key, string value)
    {
        if (!KeyPattern().IsMatch(key))
            return $"the key '{key}' must be 1 to 63 letters, digits, '.', '_', '-' or '/'";
        if (value.Length == 0 || value.Length > Limits.NameLength || value.Any(char.IsControl))
            return $"the value of '{key}' must be 1 to {Limits.NameLength} characters, on one line";

        // No one would find it again, since a value matches whole.
        return value.Trim() == value ? null : $"the value of '{key}' must not begin or end with a space";
    }

    /// <exception cref="FormatException">One is malformed, or a key is given twice.</exception>
    public static Dictionary<string, string> Parse(IEnumerable<string> pairs)
    {
        Dictionary<string, string> labels = [];
        foreach (string pair in pairs)
        {
            if (pair.Split('=', 2) is not [string key, string value])
                throw new FormatException($"expected KEY=VALUE, not '{pair}'");
            if (ProblemOf(key, value) is string problem)
                throw new FormatException(problem);
            if (!labels.TryAdd(key, value) && labels[key] != value)
                throw new FormatException($"the key '{key}' is given twice, and a run has one value for it");
        }

        return labels;
    }

    public static IEnumerable<KeyValuePair<string, string>> InOrder(IDictionary<string, string> labels) =>
        labels.OrderBy(label => label.Key, StringComparer.Ordinal);

    public static IEnumerable<string> Pairs(IDictionary<string, string> labels) =>
        InOrder(labels).Select(label => $"{label.Key}={label.Value}");

    public static string Text(IDictionary<string, string> labels) => string.Join("; ", Pairs(labels));

    [GeneratedRegex(@"^[A-Za-z0-9._/-]{1,63}\z")]
    private static partial Regex KeyPattern();
}
