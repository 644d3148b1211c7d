namespace FixtureMesh.V1;

/// <summary>The largest joints and requests that the services take.</summary>
public static class Limits
{
    public static int Nodes => 200_000;

    /// <summary>The rows of a dense matrix.</summary>
    public static int DenseNodes => 30_000;

    /// <summary>The contact points of a joint whose matrix is held densely.</summary>
    public static int DensePoints => 45_000;

    /// <summary>
    /// The pairs of parts that touch, summed over the nodes: the order of the matrix that a solver holds.
    /// </summary>
    public static int ContactPoints => 200_000;

    public static int Parts => 16;

    /// <summary>Each pair of parts.</summary>
    public static int Interfaces => Parts * (Parts - 1) / 2;

    public static int Holes => 30_000;

    public static int Samples => 10_000;

    /// <summary>The draws that one call solves.</summary>
    public static int Draws => 20_000;

    /// <summary>The draws that a batch, a range or a map takes among its samples.</summary>
    public static int DrawsAsSamples => 64;

    /// <summary>The readings of one inspection, and the inspection points of one run.</summary>
    public static int Readings => 100;

    public static int InspectionsOfARun => 1000;

    /// <summary>The inspections that lead to one another through follow-ups.</summary>
    public static int InspectionsInARow => 8;

    /// <summary>The readings of those together.</summary>
    public static int ReadingsInARow => 200;

    /// <summary>The draws that inspection points are chosen to catch.</summary>
    public static int HardDraws => 1000;

    /// <summary>The nodes between which a reading's place is interpolated.</summary>
    public static int NodesOfAPlace => 8;

    /// <summary>The scattered points from which a fit can tell its own error.</summary>
    public static int LeastPointsForFitError => 30;

    /// <summary>The steps of a sequence.</summary>
    public static int Steps => 2_000;

    /// <summary>The steps of a drill plan.</summary>
    public static int PlanSteps => 50_000;

    /// <summary>Steps × aircraft, in one call that solves a drill plan.</summary>
    public static int WalkedSteps => 1_000_000;

    /// <summary>Contact points × samples.</summary>
    public static long GapValues => 200_000_000;

    /// <summary>The order of a sparse stiffness.</summary>
    public static int Freedoms => 20_000_000;

    /// <summary>The terms that a sparse matrix lists.</summary>
    public static int SparseTerms => 200_000_000;

    /// <summary>The outer faces of a part whose strain is read.</summary>
    public static int Faces => 2_000_000;

    /// <summary>The diameter of a fastener's foot, in mm.</summary>
    public static double FootDiameter => 200;

    /// <summary>The thickness of a shim as it was made, in mm.</summary>
    public static double ShimThickness => 100;

    /// <summary>The (sample, interface) pairs that have such shims.</summary>
    public static int MadeShims => 100_000;

    /// <summary>The characters in an id or a name.</summary>
    public static int NameLength => 200;

    /// <summary>The characters of the reason for an approval, a withdrawal or a restore.</summary>
    public static int ReasonLength => 500;

    /// <summary>The loads on one part.</summary>
    public static int Loads => 3_000_000;

    /// <summary>The props and stringers of one plate.</summary>
    public static int PlateFeatures => 10_000;

    /// <summary>The arrays that one call looks for.</summary>
    public static int ArrayIds => 500_000;

    /// <summary>The scans that one call fits. A run's first event describes each.</summary>
    public static int Scans => 256;

    /// <summary>The points of one scan.</summary>
    public static int ScanPoints => 1_250_000;

    /// <summary>The labels of a run.</summary>
    public static int Labels => 32;

    /// <summary>The warnings of a measurement, or those that a caller records with a run.</summary>
    public static int MeasurementWarnings => 256;

    /// <summary>The points of one table.</summary>
    public static int TablePoints => 10_000_000;

    /// <summary>The public keys that one check is given.</summary>
    public static int PublicKeys => 100;

    /// <summary>The distinct names in a JSON request that are not fields.</summary>
    public static int UnknownFields => 10_000;

    /// <summary>The freedoms by which a floating part is held while it is condensed.</summary>
    public static int TemporarySupports => 18;

    public static int BatchMoves => 20_000;

    public static int RangeLayouts => 1_000_000;

    /// <summary>The size of one gRPC message.</summary>
    public static int MessageBytes => 32 << 20;

    public static long ArrayBytes => (long)sizeof(double) * DenseNodes * DenseNodes;

    /// <summary>Says which limit a joint passes whose parts all cover every node, or returns null.</summary>
    public static string? Excess(long nodes, long holes, long parts, long samples) =>
        Excess(nodes, holes, parts, samples, nodes * (parts - 1));

    /// <summary>Says which limit a joint with so many contact points passes, or returns null.</summary>
    public static string? Excess(long nodes, long holes, long parts, long samples, long points)
    {
        (long Count, long Limit, string What)[] sizes =
        [
            (nodes, Nodes, "nodes"), (holes, Holes, "holes"), (parts, Parts, "parts"), (samples, Samples, "gap samples"),
            (points, ContactPoints, "contact points"), (points * samples, GapValues, "gap values"),
        ];
        return sizes.Where(size => size.Count > size.Limit).Select(size => $"{size.Count:N0} {size.What} exceed the limit of {size.Limit:N0}").FirstOrDefault();
    }
}
