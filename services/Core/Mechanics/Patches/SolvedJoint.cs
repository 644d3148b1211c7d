using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>The solution at rest that patches are cut from.</summary>
/// <param name="Fields">By sample.</param>
/// <param name="Energy">The sum of the objective's smooth terms at rest.</param>
internal sealed record SolvedJoint(ContactCondition Condition, ContactField[] Fields, double Energy);

/// <summary>Cuts the patches of one search out of a joint.</summary>
/// <param name="Energy">The sum of the objective's smooth terms over the whole joint.</param>
/// <param name="ScorerFor">Makes the scorer of the patch with these holes.</param>
internal sealed record PatchSource(JointShape Whole, double Energy, Func<int[], IPatchScorer> ScorerFor);
