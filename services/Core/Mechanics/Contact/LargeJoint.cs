namespace FixtureMesh.Mechanics.Contact;

public static class LargeJoint
{
    /// <summary>
    /// The size at which work on the whole of M stops paying. From here on a cold solve starts from a guess, and a
    /// search's plan spares solves of the whole joint. Beyond it, M is not inverted.
    /// </summary>
    public const int Points = 3000;
}
