using Grpc.Core;

namespace FixtureMesh.V1;

/// <summary>Says in words what the store knows of a model's matrices.</summary>
public static class ModelSoundness
{
    /// <summary>Why a model must not be used, or null.</summary>
    public static string? Corruption(this IEnumerable<MatrixCheck> checks) => checks
        .Where(check => check.Soundness == Soundness.Corrupt)
        .Select(check => $"the stored compliance matrix of part {check.Part} is corrupt: it does not fit the stiffness "
            + "that release 1.0 reduced it from, so the gaps on this model are wrong; "
            + "store the joint again from its files, and repeat its runs")
        .FirstOrDefault();

    /// <summary>What is known of the most doubtful matrix.</summary>
    public static Soundness Worst(this IEnumerable<MatrixCheck> checks) =>
        new[] { Soundness.Corrupt, Soundness.Unchecked, Soundness.Given }
            .FirstOrDefault(soundness => checks.Any(check => check.Soundness == soundness), Soundness.Sound);

    /// <exception cref="RpcException">DATA_LOSS if a matrix is corrupt.</exception>
    public static void RequireSound(this IEnumerable<MatrixCheck> checks)
    {
        if (checks.Corruption() is string cause)
            throw new RpcException(new Status(StatusCode.DataLoss, cause));
    }

    public static IEnumerable<string> Doubts(this IEnumerable<MatrixCheck> checks) => checks
        .Where(check => check.Soundness == Soundness.Unchecked)
        .Select(check =>
            $"the compliance matrix of part {check.Part} was stored by release 1.0, and is not checked yet; "
            + "run 'fixturemesh check' on the joint's files");
}
