using FixtureMesh.Hosting.Calls;
using FixtureMesh.Optimizer.Templates;
using FixtureMesh.V1;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Optimizer.Listing;

/// <summary>Checks a request for a page of runs, and answers it.</summary>
internal sealed class RunLister(RunIndex index, TemplateBook templates)
{
    public async Task<ListRunsResponse> ListAsync(ListRunsRequest request, CancellationToken cancellation)
    {
        int size = Refusal.PageSize(request.PageSize);
        long before = long.MaxValue;
        bool isToken = request.PageToken.Length == 0 || (long.TryParse(request.PageToken, out before) && before >= 0);
        Refusal.Unless(isToken, "page_token", "is not one that this service gave out");
        RunFilter filter = FilterOf(request);
        if (request.Template.Length > 0)
            await templates.RequireAsync(request.Template, "template", cancellation);
        if (!filter.KeepsAll)
            await index.ExtendAsync(cancellation);

        var page = await index.FindAsync(filter, before, cancellation).Take(size + 1).ToListAsync(cancellation);
        return new ListRunsResponse
        {
            Runs = { page.Take(size).Select(listed => WithoutSteps(listed.Run)) },
            NextPageToken = page.Count > size ? $"{page[size - 1].Position}" : "",
        };
    }

    /// <summary>A page of long drill plans would not fit in a message. A given plan keeps its first step.</summary>
    public static Run WithoutSteps(Run run)
    {
        if (run.Spec.DrillPlan is null)
            return run;
        Run brief = run.Clone();
        brief.DrillPlan?.Steps.Clear();
        brief.Findings?.DrillPlan?.Gaps.Clear();
        brief.Spec.DrillPlan.Check.Clear();
        brief.Spec.DrillPlan.Check.AddRange(run.Spec.DrillPlan.Check.Take(1));
        return brief;
    }

    public static RunFilter FilterOf(ListRunsRequest request)
    {
        if (request.ModelId.Length > 0)
            Refusal.Hash(request.ModelId, "model_id");
        Refusal.Unless(System.Enum.IsDefined(request.Verdict), "verdict", "is not a known verdict");
        Refusal.Unless(request.Revision == 0 || request.Template.Length > 0, "revision", "needs a template");
        bool isEmpty = request is { Since: Timestamp since, Until: Timestamp until } && until.CompareTo(since) <= 0;
        Refusal.Unless(!isEmpty, "until", "must be later than since");
        try
        {
            return new RunFilter(request);
        }
        catch (FormatException failure)
        {
            throw Refusal.Invalid("labels", failure.Message);
        }
    }
}
