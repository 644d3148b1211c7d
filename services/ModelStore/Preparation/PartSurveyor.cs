using FixtureMesh.Hosting;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Works out the figures of a stored part by which a mistake in it can be seen.</summary>
internal sealed class PartSurveyor(ModelFolder folder, MemoryGate memory, Settings settings) : IDisposable
{
    private const int MostNodesForCondition = 6000;

    // A condition number takes all the cores and two dense matrices of memory, so parts take turns.
    private readonly SemaphoreSlim _turn = new(1);

    public async Task<PartSurvey> SurveyAsync(Joint joint, Part part, CancellationToken cancellation)
    {
        if (part.Rigid)
            return new PartSurvey();
        IReadOnlyList<Node> covered = joint.NodesOf(part);
        int nodes = covered.Count;
        double[] diagonal = folder.ReadDiagonal(part, nodes);
        HashSet<string> drilled = [.. joint.Holes.Select(hole => joint.Nodes[hole.Node].Id)];
        double softest = diagonal.Where((_, row) => drilled.Contains(covered[row].Id)).DefaultIfEmpty().Max();
        var survey = new PartSurvey { Deflection = softest * joint.FastenerForce };
        long bytes = 2L * sizeof(double) * nodes * nodes;
        if (part.Hierarchy is not null || nodes > MostNodesForCondition || bytes > Memory.ForModels)
            return survey;
        await _turn.WaitAsync(cancellation);
        try
        {
            using IDisposable room = await memory.ReserveAsync(bytes, cancellation);
            survey.Condition = PartMatrix.Condition(folder.ReadMatrix(part.ComplianceId(), nodes), settings.Threads);
            return survey;
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();
}
