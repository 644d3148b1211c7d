namespace FixtureMesh.Wording.Warnings;

/// <summary>What a fitter should know of elastic fasteners.</summary>
internal static class SequenceWarnings
{
    public static IEnumerable<string> Of(Subject subject)
    {
        if (subject.Findings?.Slack is [_, ..] slack)
        {
            string fasteners = Words.Count(slack.Count, "fastener");
            yield return $"{fasteners} will end slack, with no force: {string.Join(",", slack)}";
        }

        if (subject.Run is { Spec.Template: null } run && ReordersATemplate(run))
            yield return "the result holds only in its own order; the method greedy keeps that of a template";
    }

    private static bool ReordersATemplate(V1.Run run)
    {
        IList<string> template = run.Spec.Required;
        bool hasTemplate = run.Spec.MinFasteners || template.Count > 1;
        return hasTemplate && run.Sequence.Count > 0 && !run.Sequence.Take(template.Count).SequenceEqual(template);
    }
}
