using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Cli.Features.Sequences;

/// <summary>The gap and the fasteners' forces after each step, for people and for programs.</summary>
internal sealed record Installation(Joint Joint, IReadOnlyList<SolveSequenceResponse> Steps) : ILayoutDetail
{
    /// <summary>With more fasteners than this, their forces do not fit side by side in a terminal.</summary>
    private const int MostColumns = 10;

    private readonly string[] _fasteners = [.. Steps.Select(step => Joint.Holes[step.Hole].Id).Distinct()];

    /// <summary>Returns null for constant forces, unless the user gave steps.</summary>
    public static async Task<Installation?> FetchAsync(
        FixtureMeshClient client, SolvedLayout solved, CancellationToken cancellation)
    {
        if (solved.GivenSteps is null && !solved.Joint.IsElastic())
            return null;
        var request = new SolveSequenceRequest
        {
            ModelId = solved.ModelId,
            Sequence = { solved.GivenSteps ?? solved.Steps },
            Samples = { Enumerable.Range(0, solved.Samples) },
            Criterion = solved.Criterion,
        };
        using var call = client.Solver.SolveSequence(request, cancellationToken: cancellation);
        return new(solved.Joint, await call.ResponseStream.ReadAllAsync(cancellation).ToListAsync(cancellation));
    }

    public void WriteSummary(Utf8JsonWriter json)
    {
        json.WriteStrings("sequence", Steps.Select(step => Joint.Holes[step.Hole].Id));
        json.WriteStrings("slack", Steps is [.., var last] ? last.Slack.Select(hole => Joint.Holes[hole].Id) : []);
    }

    public void Write(Utf8JsonWriter json) => json.WriteObjects("steps", Steps, step =>
    {
        json.WriteString("hole", Joint.Holes[step.Hole].Id);
        json.WriteNumber("maxGap", step.MaxGap);
        json.WriteNumber("maxContactForce", step.MaxContactForce);
        if (step.HasMaxStrain)
            json.WriteNumber("maxStrain", step.MaxStrain);
        if (step.HasMaxPressure)
            json.WriteNumber("maxPressure", step.MaxPressure);
        json.WriteObject("forces", () =>
        {
            foreach ((string hole, double force) in _fasteners.Zip(step.Forces))
                json.WriteNumber(hole, force);
        });
    });

    public void Print(Terminal terminal)
    {
        bool showsAll = _fasteners.Length <= MostColumns;
        string least = Joint.Samples.Count > 1 ? ", the least over the aircraft" : "";
        terminal.WriteLine();
        terminal.WriteLine(
            $"After each step, with the fasteners' forces in N{least}{(showsAll ? ":" : "; --json has all:")}");
        string[] forces = showsAll ? _fasteners : ["Weakest", "Its force"];
        string[] strain = Steps.Any(step => step.HasMaxStrain) ? ["Microstrain"] : [];
        terminal.WriteTable(
            ["Step", "Hole", "Gap, mm", "Contact, N", .. strain, .. forces],
            Steps.Select((step, index) => (string[])
            [
                $"{index + 1}", Joint.Holes[step.Hole].Id, $"{step.MaxGap:F4}", $"{step.MaxContactForce:F1}",
                .. strain.Select(_ => $"{step.MaxStrain:F1}"), .. showsAll ? AllForces(step) : Weakest(step),
            ]));
    }

    private IEnumerable<string> AllForces(SolveSequenceResponse step) =>
        _fasteners.Select((_, at) => at < step.Forces.Count ? $"{step.Forces[at]:F0}" : "");

    private string[] Weakest(SolveSequenceResponse step)
    {
        (string hole, double force) = _fasteners.Zip(step.Forces).MinBy(fastener => fastener.Second);
        return [hole, $"{force:F0}"];
    }
}
