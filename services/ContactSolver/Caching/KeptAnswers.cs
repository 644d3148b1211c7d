using System.Security.Cryptography;
using System.Text;
using FixtureMesh.Hosting;
using FixtureMesh.Hosting.Files;
using FixtureMesh.V1;
using Google.Protobuf;
using Microsoft.Win32.SafeHandles;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>
/// Answers on disk, so that a large run's result shows at once. A model never changes, so none goes stale. A file is
/// a checksum of its name and its answer, and then the answer. No search and no verification reads them.
/// </summary>
internal sealed class KeptAnswers(CacheFolder folder)
{
    /// <summary>Raise this when an answer gains a field, so that none is given without it.</summary>
    private const int Version = 2;

    /// <summary>Null if there is none, or it is damaged.</summary>
    public T? Find<T>(IMessage request, MessageParser<T> parser)
        where T : class, IMessage<T>
    {
        const int Start = SHA256.HashSizeInBytes;
        string name = NameOf(request);
        try
        {
            using SafeFileHandle? file = folder.Open(name, null);
            long length = file is null ? 0 : RandomAccess.GetLength(file);
            if (file is null || length < Start || length > Limits.MessageBytes)
                return null;
            byte[] stored = new byte[length];
            RandomAccess.Read(file, stored, 0);
            bool isWhole = Checksum(name, stored.AsSpan(Start)).SequenceEqual(stored.AsSpan(0, Start));
            return isWhole ? parser.ParseFrom(stored.AsSpan(Start)) : null;
        }
        catch (Exception failure) when (FileLayer.IsRefusal(failure))
        {
            return null;
        }
    }

    public void Keep(IMessage request, IMessage answer)
    {
        (string name, byte[] bytes) = (NameOf(request), answer.ToByteArray());
        byte[] stored = [.. Checksum(name, bytes), .. bytes];
        try
        {
            using CacheFolder.Draft? draft = folder.Begin(name, stored.Length);
            draft?.Write(0, stored);
            draft?.Commit();
        }
        catch (Exception failure) when (FileLayer.IsRefusal(failure))
        {
            // It will be solved again.
        }
    }

    private static string NameOf(IMessage request) => "answer-" + Convert.ToHexStringLower(
        Checksum($"{Product.Version} {Version} {request.Descriptor.Name}", request.ToByteArray()));

    private static byte[] Checksum(string name, ReadOnlySpan<byte> content) =>
        SHA256.HashData([.. Encoding.UTF8.GetBytes(name), .. content]);
}
