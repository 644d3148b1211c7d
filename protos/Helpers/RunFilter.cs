namespace FixtureMesh.V1;

/// <summary>The runs that a listing asks for.</summary>
/// <exception cref="FormatException">A label is malformed.</exception>
public sealed class RunFilter(ListRunsRequest request)
{
    private readonly Dictionary<string, string> _labels = Labels.Parse(request.Labels);
    private readonly string[] _words = request.Query.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public bool KeepsAll => _labels.Count + _words.Length == 0
        && request is { ModelId: "", Verdict: RunVerdict.Unspecified, Since: null, Until: null }
        && request is { JointName: "", Template: "" };

    public ListRunsRequest Request => request;

    /// <summary>A damaged run whose request is not known may be the one that is sought.</summary>
    public bool Keeps(Run run) => run is { Damaged: true, StartTime: null }
        ? request.Verdict != RunVerdict.Pass
        : KeepsKnown(run);

    private bool KeepsKnown(Run run) =>
        KeepsRequestOf(run)
        && (request.Verdict == RunVerdict.Unspecified || request.Verdict == run.Assessment?.Verdict)
        && _words.All(word => TextsOf(run).Any(text => text.Contains(word, StringComparison.OrdinalIgnoreCase)));

    /// <summary>Goes only by what is fixed when a run starts.</summary>
    public bool KeepsRequestOf(Run run) =>
        _labels.All(label => run.Spec.Labels.GetValueOrDefault(label.Key) == label.Value)
        && (request.ModelId.Length == 0 || request.ModelId == run.Spec.ModelId || request.ModelId == run.BaseModelId)
        && (request.JointName.Length == 0 || request.JointName == run.JointName)
        && (request.Template.Length == 0 || request.Template == run.Spec.Template?.Name)
        && (request.Revision == 0 || request.Revision == run.Spec.Template?.Revision)
        && (request.Since is null || run.StartTime?.CompareTo(request.Since) >= 0)
        && (request.Until is null || run.StartTime?.CompareTo(request.Until) < 0);

    /// <summary>The aircraft that a list of runs can show.</summary>
    public static IEnumerable<string> AircraftOf(Run run)
    {
        string?[] worst = [run.Findings?.Worst?.Sample, run.Findings?.HoldOut?.Worst?.Sample];
        return (run.Gaps?.Aircraft ?? []).Union(worst.OfType<string>());
    }

    private static IEnumerable<string> TextsOf(Run run) =>
    [
        run.RunId, run.JointName, run.Spec.Method, run.Caller, $"{run.State}", .. AircraftOf(run),
        run.Spec.Template?.Name ?? "", .. run.Spec.Labels.Select(label => $"{label.Key}={label.Value}"),
    ];
}
