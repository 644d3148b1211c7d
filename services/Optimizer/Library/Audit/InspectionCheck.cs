using FixtureMesh.History.Inspections;
using FixtureMesh.Optimizer.Inspecting;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.Search.Engine;
using FixtureMesh.V1;
using Google.Protobuf;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>Checks that a run's inspections are its own, and weighs their readings again.</summary>
internal sealed class InspectionCheck(
    Run run, Joint joint, SearchRequest request, RemoteScorer scorer, VerifyOptions options)
{
    /// <summary>A follow-up has a copy of its readings. In a store, that must match the inspection itself.</summary>
    public static async Task RequireFollowedAsync(RunSpec spec, InspectionLog log, CancellationToken cancellation)
    {
        foreach (PriorInspection prior in spec.Observed)
        {
            SealedInspection? stored = await log.FindAsync(prior.InspectionId, cancellation);
            if (stored is null || !prior.Equals(FollowUps.PriorOf(stored, prior.Steps)))
                throw new AuditFault(0, $"it follows inspection {prior.InspectionId}, which was changed or removed");
        }
    }

    public async Task<SealedInspection[]> RunAsync(List<ReadOnlyMemory<byte>> stored, CancellationToken cancellation)
    {
        SealedInspection[] all = Open(stored);
        ByteString[] trusted = [.. options.PublicKeys.SelectMany(Signatures.PublicKeysIn)];
        InspectionFindings? earlier = null;
        foreach (Inspection record in all.Select(inspection => inspection.Record))
        {
            Require(record.RunHeadHash == run.HeadHash, record, "it was made for another history of this run");
            Require(record.Spec.Equals(InspectionApi.SpecOf(run)), record, "its target is not that of its run");
            Require(trusted.Length == 0 || trusted.Contains(record.Signer), record, "none of the given keys signed it");
            if (!options.ResultOnly || record == all[^1].Record)
            {
                InspectionFindings solved = await SolveAsync(record, earlier, cancellation);
                Require(AreAlike(record.Findings, solved), record, "its findings are not those of its readings");
            }

            earlier = record.Findings;
        }

        return all;
    }

    private static void Require(bool holds, Inspection record, string problem)
    {
        if (!holds)
            throw new AuditFault(null, $"inspection {record.InspectionId}: {problem}");
    }

    /// <summary>What is solved may differ by rounding. All that a verdict rests on must be the same.</summary>
    private static bool AreAlike(InspectionFindings recorded, InspectionFindings solved)
    {
        static bool IsLike(JudgedReading one, JudgedReading other) =>
            Predictions.AreAlike(one.Predicted, other.Predicted)
            && other.Equals(new JudgedReading(one) { Predicted = other.Predicted });
        static double[] FiguresOf(InspectionFindings findings) =>
        [
            findings.Weighing.Plausibility, .. findings.Weighing.Faults.Select(fault => fault.Plausibility),
            .. findings.Conformance is { } test ? new[] { test.Probability, test.Low, test.High } : [],
            .. findings.Covariance is { } of ? of.Gaps.Concat(of.Forces).Concat(of.Stiffness).Concat(of.Fit) : [],
        ];
        (double[] own, double[] others) = (FiguresOf(recorded), FiguresOf(solved));
        return recorded.Readings.Count == solved.Readings.Count
            && recorded.Readings.Zip(solved.Readings, IsLike).All(isLike => isLike)
            && own.Length == others.Length && own.Zip(others).All(pair => Math.Abs(pair.First - pair.Second) < 0.005)
            && ExactPartOf(recorded).Equals(ExactPartOf(solved));
    }

    private static InspectionFindings ExactPartOf(InspectionFindings findings) => new()
    {
        Cause = findings.Cause,
        Standing = { findings.Standing },
        EarlierFailures = findings.EarlierFailures,
        Doubted = { findings.Doubted },
        UnreadPoints = findings.UnreadPoints,
        Conformance = new Conformance { Draws = findings.Conformance?.Draws },
        Covariance = new ReadingCovariance { Readings = { findings.Covariance?.Readings ?? [] } },
        Weighing = new Weighing
        {
            Explained = findings.Weighing.Explained,
            Suspect = findings.Weighing.Suspect,
            Unseen = { findings.Weighing.Unseen },
            Faults = { findings.Weighing.Faults.Select(fault => new LikelyFault(fault) { Plausibility = 0 }) },
        },
    };

    private SealedInspection[] Open(List<ReadOnlyMemory<byte>> stored)
    {
        try
        {
            return SealedInspection.OpenAll(stored, run.RunId);
        }
        catch (History.Runs.UnreadableHistoryException damage)
        {
            throw new AuditFault(null, damage.Message);
        }
    }

    private async Task<InspectionFindings> SolveAsync(
        Inspection record, InspectionFindings? earlier, CancellationToken cancellation)
    {
        try
        {
            Inspector.RequireInspectable(run, joint);
            var inspector = new Inspector(run, joint, request, scorer);
            return inspector.Conclude(await inspector.WeighAsync(record.Request, cancellation), earlier);
        }
        catch (RpcException refusal)
            when (refusal.StatusCode is StatusCode.InvalidArgument or StatusCode.FailedPrecondition)
        {
            throw new AuditFault(null, $"inspection {record.InspectionId}: {refusal.Status.Detail}");
        }
    }
}
