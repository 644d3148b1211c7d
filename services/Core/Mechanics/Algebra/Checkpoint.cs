namespace FixtureMesh.Mechanics.Algebra;

internal interface ICheckpoint
{
    /// <summary>May wait, to let other work have the processor, and may throw, to end the work.</summary>
    void Pass();
}

/// <summary>
/// Cuts long work into slices. The solver's loops pass here every few milliseconds at most. That changes no figure, and
/// does nothing on a thread that is not doing scheduled work.
/// </summary>
internal readonly ref struct Checkpoint
{
    [ThreadStatic]
    private static ICheckpoint? _current;

    private readonly ICheckpoint? _outer;

    private Checkpoint(ICheckpoint inner) => (_outer, _current) = (_current, inner);

    public static Checkpoint Use(ICheckpoint checkpoint) => new(checkpoint);

    public static void Pass() => _current?.Pass();

    public void Dispose() => _current = _outer;
}
