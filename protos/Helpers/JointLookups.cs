namespace FixtureMesh.V1;

/// <summary>Look-ups that a joint's messages leave to their reader.</summary>
public static class JointLookups
{
    /// <summary>A hierarchical compliance has whole rows of so many values.</summary>
    private const int HierarchyChunk = 4096;

    /// <summary>A stored scan has x, y, z and the gap of each point.</summary>
    public const int ScanValues = 4;

    /// <summary>As PartInside.faces_array_id lists them.</summary>
    public const int FaceValues = 6;

    public static double ForceOf(this Joint joint, Hole hole) => hole.Force > 0 ? hole.Force : joint.FastenerForce;

    /// <summary>0 if the hole is not drilled.</summary>
    public static double ThrustAt(this Criterion criterion, Hole hole) =>
        hole.HasThrust ? hole.Thrust : criterion.DrillThrust;

    public static bool IsElastic(this Joint joint) =>
        joint.FastenerStiffness > 0 || joint.Holes.Any(hole => hole.Stiffness > 0);

    /// <summary>0 for a constant force.</summary>
    public static double StiffnessOf(this Joint joint, Hole hole) =>
        hole.Stiffness > 0 ? hole.Stiffness : joint.FastenerStiffness;

    /// <summary>The id of a part's compliance, floating or not. It is empty if the part is given otherwise.</summary>
    public static string ComplianceId(this Part part) =>
        part.Hierarchy?.ArrayId
            ?? (part.HasFreeComplianceArrayId ? part.FreeComplianceArrayId : part.ComplianceArrayId);

    /// <summary>Where a node lies in space.</summary>
    public static Vector PlaceOrOwn(this Node node) => node.Place ?? new Vector { X = node.X, Y = node.Y };

    /// <summary>Where the hole is drilled, which may be a little off its node.</summary>
    public static Vector PlaceOf(this Joint joint, Hole hole) => hole.Place ?? joint.Nodes[hole.Node].PlaceOrOwn();

    /// <summary>From the bottom of the stack to its top. Null for a node in space that was given none.</summary>
    public static Vector? NormalOrOwn(this Node node) =>
        node.Normal ?? (node.Place is null ? new Vector { Z = 1 } : null);

    /// <summary>The nodes that a part covers.</summary>
    public static IReadOnlyList<Node> NodesOf(this Joint joint, Part part) =>
        part.Covers.Count > 0 ? [.. part.Covers.Select(node => joint.Nodes[node])] : joint.Nodes;

    public static string NameOf(this Joint joint, Interface face) =>
        $"{joint.Parts[face.Upper].Name} and {joint.Parts[face.Lower].Name}";

    /// <summary>Whether every part's covers are ascending indexes of nodes.</summary>
    public static bool HasSoundCovers(this Joint joint) => joint.Parts.All(part =>
        part.Covers.Prepend(-1).Zip(part.Covers.Append(joint.Nodes.Count)).All(pair => pair.First < pair.Second));

    /// <summary>The distinct arrays that a stored joint names, with the length of their rows and their size.</summary>
    public static IEnumerable<(string Id, int RowLength, long Values)> StoredArrays(this Joint joint)
    {
        var stack = new JointStack(joint);
        var compliances =
            from part in joint.Parts.Index()
            where part.Item.ComplianceId().Length > 0
            let nodes = stack.NodesOf(part.Index).Length
            select part.Item.Hierarchy is { } hierarchy
                ? (hierarchy.ArrayId, HierarchyChunk, hierarchy.Values)
                : (part.Item.ComplianceId(), nodes, (long)nodes * nodes);
        var gaps = joint.GapArrayIds.Zip(
            stack.Interfaces, (id, face) => (id, face.Nodes.Length, (long)face.Nodes.Length * joint.Samples.Count));
        var scans = joint.Scans.Select(scan => (scan.ArrayId, ScanValues, (long)ScanValues * scan.Points));
        var points = joint.Measurements.Select(measurement => measurement.Points ?? new())
            .Select(given => (given.ArrayId, given.RowLength(), (long)given.RowLength() * given.Count));
        var errors =
            from face in stack.Interfaces.Index()
            from record in joint.FitsWithAnError(face.Index)
            let nodes = face.Item.Nodes.Length
            select (record.Fit.ErrorArrayId, nodes, (long)nodes * (record.Points ?? new()).AircraftCount());
        var insides = joint.Parts.Where(part => part.Inside?.Stiffness is not null).SelectMany(ArraysOfInside);
        return compliances.Concat(gaps).Concat(scans).Concat(points).Concat(errors).Concat(insides).Distinct();
    }

    private static IEnumerable<(string Id, int RowLength, long Values)> ArraysOfInside(Part part) =>
    [
        (part.Inside.Stiffness.TermsArrayId, 3, 3 * part.Inside.StiffnessTerms),
        (part.Inside.Stiffness.NormalsArrayId, 3, 3 * part.Inside.NormalTerms),
        (part.Inside.GaugesArrayId, 3, 3 * part.Inside.GaugeTerms),
        (part.Inside.FacesArrayId, FaceValues, (long)FaceValues * part.Inside.Faces),
    ];
}
