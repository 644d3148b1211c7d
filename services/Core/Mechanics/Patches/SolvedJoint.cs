using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Drilling;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>The solution that patches are cut from.</summary>
/// <param name="Fields">By sample.</param>
/// <param name="Tables">By sample, if the drilling gap is the objective.</param>
/// <param name="Energy">The sum of the objective's smooth terms.</param>
internal sealed record SolvedJoint(
    ContactCondition Condition, ContactField[] Fields, DrillTable[] Tables, double Energy);
