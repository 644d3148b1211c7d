using FixtureMesh.Documents.Shapes;
using FixtureMesh.Documents.Shims;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Web.Reports;

/// <summary>Gathers all that the page shows of one run, within a size that a browser opens at once.</summary>
internal sealed class RunReporter(FixtureMeshClient client, Run run, ReportFile file, CancellationToken cancellation)
{
    /// <summary>A longer run keeps the losing candidates of its improving iterations only.</summary>
    private const int MostWholeIterations = 5000;

    /// <summary>Steps × samples × points. The reasons of a larger run take minutes, and are left out.</summary>
    private const double MostExplained = 5e6;

    /// <summary>As many as the page's caption names.</summary>
    private const int MostMappedDraws = 1000;

    /// <summary>A stored event has none, and a server of release 1.1 gives none anywhere.</summary>
    private readonly ViolationViews _violations = new(run.Spec);

    /// <summary>Writes a whole report, and returns what its check of the record found.</summary>
    public static async Task<Verdict> WriteAsync(
        FixtureMeshClient client, Run run, Stream target, CancellationToken cancellation)
    {
        using var file = new ReportFile(target, run.RunId);
        return await new RunReporter(client, run, file, cancellation).WriteAsync();
    }

    private async Task<Verdict> WriteAsync()
    {
        Joint joint = (await client.Models.GetModelAsync(new GetModelRequest { ModelId = run.Spec.ModelId }, cancellationToken: cancellation)).Joint;
        Verdict verdict = (await client.Audit.VerifyRunAsync(new VerifyRunRequest { RunId = run.RunId }, cancellationToken: cancellation)).Verdict;
        Progress[] improvements = [.. (await client.Audit.ListImprovementsAsync(new ListImprovementsRequest { RunId = run.RunId }, cancellationToken: cancellation))
            .Improvements.Where(progress => progress.Iterations <= run.Iterations)];
        Run shown = run.Clone();
        shown.Curve.Clear();
        shown.Curve.AddRange(run.Curve.Select(_violations.Of));
        file.Add("run", shown);
        file.Add("joint", joint);
        file.Add("drawing", JointDrawings.Of(joint));
        file.Add("verdict", verdict);
        file.Add("improvements", improvements.Select(_violations.Of).Select(ReportFile.Json));
        await AddIterationsAsync();
        await AddHolesAsync(joint);
        Standing[] bests = [.. improvements.Select(progress => progress.Best)];
        await new ReportMaps(client, run, joint, file, cancellation).AddAsync(bests);
        if (run.Measures is not null)
            await AddResultAsync(joint, [.. bests[^1].Steps()]);
        await AddProtectionAsync(joint);
        file.End();
        return verdict;
    }

    private int Searched(Joint joint) => joint.Samples.Count - run.Spec.HoldOut;

    private async Task AddResultAsync(Joint joint, int[] steps)
    {
        (string model, Criterion criterion) = (run.Spec.ModelId, run.CriterionOfResult());
        var layout = new Layout { Holes = { steps } };
        if (criterion.ToUncheckedCriterion().LoadCase is Domain.Drill)
        {
            DrillLayoutResponse drilled = await client.Solver.DrillLayoutAsync(
                new() { ModelId = model, Layout = layout, Criterion = criterion, AllowCorrupt = true },
                cancellationToken: cancellation);
            file.Add("drilling", drilled.Holes.Select(ReportFile.Json));
        }

        if (run.Sequence.Count > 0)
        {
            var request = new SolveSequenceRequest { ModelId = model, Sequence = { steps }, AllowCorrupt = true };
            request.Samples.AddRange(Enumerable.Range(0, Searched(joint)));
            request.Criterion = criterion;
            using var call = client.Solver.SolveSequence(request, cancellationToken: cancellation);
            IAsyncEnumerable<string> results = call.ResponseStream.ReadAllAsync(cancellation).Select(ReportFile.Json);
            file.Add("steps", await results.ToListAsync(cancellation));
        }

        if (run.Findings?.Conformance is { } test)
            await AddIfGivenAsync("chances", MapChancesAsync(layout, test));
        await AddIfGivenAsync("samples", MeasureAsync(layout));
        var explain = new ExplainRunRequest { RunId = run.RunId };
        if ((double)steps.Length * Searched(joint) * new JointStack(joint).ContactPoints <= MostExplained)
        {
            await AddIfGivenAsync(
                "explanation", client.Audit.ExplainRunAsync(explain, cancellationToken: cancellation).ResponseAsync);
        }
    }

    private async Task AddProtectionAsync(Joint joint)
    {
        if (run.Findings?.Loading is not null)
        {
            var request = new SolveStrainRequest
            {
                ModelId = run.Spec.ModelId,
                Layout = run.LayoutOn(joint),
                Samples = { Enumerable.Range(0, Searched(joint)) },
                Criterion = run.CriterionOfResult(),
            };
            await AddIfGivenAsync(
                "strains", client.Solver.SolveStrainAsync(request, cancellationToken: cancellation).ResponseAsync);
        }

        try
        {
            if (await ShimSet.OfAsync(client, run, joint, cancellation) is { } shims)
                file.Add("shims", shims.Aircraft.Select(ReportFile.Json));
        }
        catch (RpcException failure) when (!failure.MayPass())
        {
            AddRefusal("shims", failure);
        }
    }

    private void AddRefusal(string key, RpcException failure) =>
        file.Add(key, new Google.Rpc.Status { Code = (int)failure.StatusCode, Message = failure.Status.Detail });

    private Task<SolveDrawsResponse> MapChancesAsync(Layout layout, Conformance test)
    {
        var request = new SolveDrawsRequest
        {
            ModelId = run.Spec.ModelId,
            Layout = layout,
            Criterion = run.Spec.Criterion,
            Draws = test.Draws,
            Count = Math.Min(test.Count, MostMappedDraws),
            Map = true,
            AllowCorrupt = true,
        };
        return client.Solver.SolveDrawsAsync(request, cancellationToken: cancellation).ResponseAsync;
    }

    private async Task<MeasureSamplesResponse> MeasureAsync(Layout layout)
    {
        Criterion criterion = run.CriterionOfResult();
        MeasureSamplesResponse measured = await client.Solver.MeasureSamplesAsync(
            new() { ModelId = run.Spec.ModelId, Layout = layout, Criterion = criterion, AllowCorrupt = true },
            cancellationToken: cancellation);
        return new MeasureSamplesResponse { Samples = { measured.Samples.Judged(criterion.ToUncheckedCriterion()) } };
    }

    /// <summary>An old server, a corrupt model or a forged layout gives no answer. The rest is still shown.</summary>
    private async Task AddIfGivenAsync<T>(string key, Task<T> call)
        where T : IMessage
    {
        try
        {
            file.Add(key, await call);
        }
        catch (RpcException failure) when (!failure.MayPass())
        {
            AddRefusal(key, failure);
        }
    }

    private async Task AddIterationsAsync()
    {
        using var call = client.Runs.ReadHistory(new ReadHistoryRequest { RunId = run.RunId, Limit = run.Events }, cancellationToken: cancellation);
        IAsyncEnumerable<string> iterations = call.ResponseStream.ReadAllAsync(cancellation)
            .Where(next => next.Event.Iteration is not null)
            .Select(next => Trimmed(_violations.Of(next.Event)));
        await foreach ((int piece, string[] events) in iterations.Chunk(ReportFile.IterationsPerPiece).Index())
            file.Add($"iterations/{piece}", events);
    }

    private string Trimmed(RunEvent happened)
    {
        IterationDecided decided = happened.Iteration;
        var shown = new RunEvent { Iteration = decided, Progress = happened.Progress };
        if (run.Iterations <= MostWholeIterations || happened.Progress.Best?.Iteration == happened.Progress.Iterations)
            return ReportFile.Json(shown);
        Candidate[] kept = [.. decided.Candidates.Where((_, index) => decided.HasChosen && index == decided.Chosen)];
        int omitted = decided.Candidates.Count - kept.Length;
        decided.Candidates.Clear();
        decided.Candidates.AddRange(kept);
        if (decided.HasChosen)
            decided.Chosen = 0;
        return $"{{\"omitted\":{omitted},{ReportFile.Json(shown)[1..]}";
    }

    private async Task AddHolesAsync(Joint joint)
    {
        using var call = client.Audit.TraceHole(new TraceHoleRequest { RunId = run.RunId }, cancellationToken: cancellation);
        ILookup<string, TraceHoleResponse> byHole = await call.ResponseStream.ReadAllAsync(cancellation)
            .ToLookupAsync(entry => entry.HoleId, cancellationToken: cancellation);
        foreach ((int index, Hole hole) in joint.Holes.Index())
            file.Add($"hole/{index}", byHole[hole.Id].Select(_violations.Of).Select(ReportFile.Json));
    }
}
