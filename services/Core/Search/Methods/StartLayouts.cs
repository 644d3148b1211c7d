using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.Search.Engine;

namespace FixtureMesh.Search.Methods;

internal static class StartLayouts
{
    /// <summary>The holes in order along the joint's longer side.</summary>
    public static int[] HolesAlong(JointShape joint)
    {
        var positions = joint.Positions();
        return [.. Enumerable.Range(0, joint.Holes).OrderBy(hole => positions[joint.HoleNodes[hole]])];
    }

    /// <summary>The caller's layout, or else one random hole from each of N equal stretches of the joint.</summary>
    public static Layout GivenOrSpread(SearchSession session)
    {
        int[] holes = HolesAlong(session.Request.Joint);
        int count = session.Request.Fasteners;
        return session.Request.Start ?? new Layout(Enumerable.Range(0, count).Select(stretch =>
            session.Random.Pick(holes[(stretch * holes.Length / count)..((stretch + 1) * holes.Length / count)])));
    }
}
