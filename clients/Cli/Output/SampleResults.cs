using System.Text.Json;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Output;

/// <summary>A layout aircraft by aircraft, for people and for programs. A server of release 1.0 gives none.</summary>
internal sealed record SampleResults(Joint Joint, IReadOnlyList<SampleResult> Samples)
{
    private const int MostNamed = 8;

    public void Write(Utf8JsonWriter json)
    {
        if (Samples.Count == 0)
            return;
        json.WriteObjects("samples", Samples, result =>
        {
            json.WriteNumber("sample", result.Sample);
            json.WriteString("name", Joint.Samples[result.Sample]);
            json.WriteBoolean("overTolerance", result.OverTolerance);
            if (result.HasPasses)
                json.WriteBoolean("passes", result.Passes);
            else
                json.WriteNull("passes");
            json.WriteMeasures(result.Measures);
            json.WriteWorst("worst", result.Worst);
        });
    }

    /// <summary>Names the samples that fail, the worst first, if there is more than one to tell apart.</summary>
    public IEnumerable<(string, string)> Facts()
    {
        string[] failing =
        [
            .. Samples.Where(result => result is { HasPasses: true, Passes: false })
                .OrderByDescending(result => result.Measures.JudgedGap())
                .Select(result => Joint.Samples[result.Sample]),
        ];
        string others = failing.Length > MostNamed ? $", and {failing.Length - MostNamed:N0} more" : "";
        if (failing.Length > 0 && Joint.Samples.Count > 1)
            yield return ("Failing", string.Join(", ", failing.Take(MostNamed)) + others);
    }
}
