using FixtureMesh.History.Stores;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.History.Runs;

/// <summary>
/// Stands after the end of a run whose inspection did not pass. Release 1.1 knows no inspections, and would still show
/// that run's PASS. It takes the fence for an event of a newer format, and refuses the run. This release passes over
/// it.
/// </summary>
internal static class Fence
{
    private static readonly byte[] Bytes = ChainedEvent
        .SealOf(new RunEvent { FormatVersion = ChainedEvent.FormatVersion }.ToByteString()).ToByteArray();

    public static NewEvent New() => new(nameof(Fence), Bytes);

    public static bool IsFence(this StoredEvent stored) => stored.Data.AsSpan().SequenceEqual(Bytes);
}
