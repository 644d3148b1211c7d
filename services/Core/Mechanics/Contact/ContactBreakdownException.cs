namespace FixtureMesh.Mechanics.Contact;

/// <summary>The solver could not meet the optimality conditions, and so gives no answer rather than a doubtful one.</summary>
public sealed class ContactBreakdownException(int sample, int touching) : Exception(
    $"the contact problem of gap sample {sample + 1} has no solution within the solver's tolerance ({touching} nodes "
    + "were touching): the compliance is too close to singular. Look for nodes that nearly coincide, or for a foil or "
    + "a barely supported part that is a trillion times as flexible as its neighbours");
