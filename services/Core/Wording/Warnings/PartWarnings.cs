namespace FixtureMesh.Wording.Warnings;

/// <summary>The doubts about a stored joint's parts, which hold for every verdict on it.</summary>
public static class PartWarnings
{
    public static IEnumerable<string> Of(V1.Joint joint) =>
        from part in joint.Parts
        where part.SupportsUnseen
        select $"{part.Name} is floating, but a compliance does not show its supports. If it was clamped, or held "
            + "at more than three points, the part is too stiff and the verdict may be wrong. Give its free "
            + "stiffness instead";
}
