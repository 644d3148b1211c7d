using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Search.DrillPlans;

namespace FixtureMesh.Optimizer.DrillPlans;

/// <summary>Drives the run of a drill plan, from where its history stands to its last event.</summary>
internal sealed class PlanRun(RunJournal journal, V1.Joint joint) : IPlanJournal
{
    private readonly PlanEventForms _forms = new(joint);

    public PlanProgress Recorded => _forms.ToProgress(journal.RecordedProgress);

    public async ValueTask<PlanIteration?> ReadNextAsync() =>
        await journal.ReadNextAsync(V1.RunEvent.KindOneofCase.PlanTried) is { } next ? _forms.ToIteration(next) : null;

    public ValueTask AppendAsync(PlanIteration iteration) => journal.AppendAsync(_forms.ToEvent(iteration));

    public async Task<V1.RunEvent> SearchAsync(
        V1.RunSpec spec, IPlanSolver solver, TimeProvider time, CancellationToken halt)
    {
        PlanRequest request = PlanSpecs.ToRequest(spec, joint);
        PlanResult result = await DrillPlanner.RunAsync(request, solver, this, time, halt);
        var study = new PlanStudy(request, joint, result.Progress.Best!, solver, halt);
        V1.Findings findings = await study.FindAsync(result.MorePilots);
        return new V1.RunEvent
        {
            Progress = _forms.ToWire(result.Progress),
            Finished = new V1.RunFinished
            {
                StopReason = result.StopReason.ToWire(),
                Findings = findings,
                Outcome = study.OutcomeAfter(findings),
            },
        };
    }
}
