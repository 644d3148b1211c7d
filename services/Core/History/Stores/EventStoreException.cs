namespace FixtureMesh.History.Stores;

/// <summary>The store could not be used. The message holds no credentials.</summary>
/// <param name="isTransient">Whether the same call may succeed if it is repeated.</param>
public sealed class EventStoreException(string message, bool isTransient, Exception? cause = null) : Exception(message, cause)
{
    public bool IsTransient => isTransient;

    /// <summary>
    /// Whether the stream was deleted, and can never be written again. Other streams are not affected.
    /// </summary>
    public bool IsGone { get; init; }
}
