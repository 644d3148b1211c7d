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

    public static Layout GivenOrSpread(SearchSession session) => session.Request.Start ?? Spread(session, HolesAlong(session.Request.Joint));

    /// <summary>One random hole from each of N equal stretches of the joint.</summary>
    public static Layout Spread(SearchSession session, int[] holesAlong)
    {
        int count = session.Request.Fasteners;
        return new Layout(Enumerable.Range(0, count).Select(stretch =>
            session.Random.Pick(holesAlong[(stretch * holesAlong.Length / count)..((stretch + 1) * holesAlong.Length / count)])));
    }
}
