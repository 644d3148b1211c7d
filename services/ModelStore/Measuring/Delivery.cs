using FixtureMesh.Fitting.Measuring;

namespace FixtureMesh.ModelStore.Measuring;

/// <summary>How a delivery's gaps came, which decides what record they leave.</summary>
internal enum Origin
{
    /// <summary>The joint's own tables.</summary>
    JointFile,

    /// <summary>The tables of later aircraft.</summary>
    Tables,

    /// <summary>A call's scans of one aircraft.</summary>
    Scans,

    /// <summary>A call's gaps for every node.</summary>
    Nodes,
}

/// <summary>The gaps of some aircraft, as a table for each interface.</summary>
/// <param name="Fields">Each table's place in the request.</param>
internal sealed record Delivery(Origin Origin, PointTable[] Tables, string[] Fields)
{
    /// <summary>About what a fit takes for each measured point, and for each value of its table.</summary>
    private const int BytesPerPoint = 300, BytesPerValue = 4 * sizeof(double);

    public static long BytesFor(long points, long values) => BytesPerPoint * points + BytesPerValue * values;
}
