using FixtureMesh.Hosting.Calls;
using FixtureMesh.Optimizer.Solving;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Optimizer.Measuring;

/// <summary>What is doubtful about a request for a verdict. It stands with that verdict.</summary>
internal static class RequestDoubts
{
    /// <param name="inPlace">The holes whose fasteners may have been in place when the gaps were measured.</param>
    public static async Task<string[]> FindAsync(
        ModelReader models, Joint joint, IReadOnlyCollection<string> inPlace, ServerCallContext context)
    {
        string? fastened = joint.MeasuredWith.Count > 0
            ? null
            : await models.ReadAsync(new FastenedGaps(joint, inPlace).FindAsync, context.CancellationToken);
        return [.. UnknownFields.DoubtsOf(context), .. fastened is null ? [] : new[] { fastened }];
    }
}
