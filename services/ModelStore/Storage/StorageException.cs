using FixtureMesh.Hosting.Files;
using Grpc.Core;

namespace FixtureMesh.ModelStore.Storage;

/// <summary>The model folder cannot be written, or holds something that cannot be used.</summary>
internal sealed class StorageException(StatusCode code, string message, Exception? cause = null)
    : Exception(message, cause)
{
    public StatusCode Code => code;

    public static StorageException CannotWrite(Exception failure) =>
        new(StatusCode.FailedPrecondition, $"the model store cannot write to its folder: {failure.Message}", failure);

    public static T Guard<T>(Func<T> write)
    {
        try
        {
            return write();
        }
        catch (Exception failure) when (FileLayer.IsRefusal(failure))
        {
            throw CannotWrite(failure);
        }
    }
}
