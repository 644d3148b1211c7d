using System.Security.Cryptography;
using FixtureMesh.V1;
using Google.Protobuf;

namespace FixtureMesh.History.Runs;

/// <summary>
/// An optimizer's key. It signs each commit, but only on top of one that a trusted key has signed. Otherwise whoever
/// can write to the database could plant an unfinished run, and have an optimizer finish it and sign the receipt.
/// </summary>
public sealed class Signer
{
    private readonly ECDsa _key;
    private readonly HashSet<ByteString> _trusted;

    /// <param name="pem">The first private key signs. Runs that any of its keys began are signed to their end.</param>
    /// <exception cref="FormatException">It holds no key that can be used.</exception>
    public Signer(string pem)
    {
        (ECDsa Key, bool IsPrivate)[] keys = [.. Signatures.KeysIn(pem)];
        _key = keys.FirstOrDefault(key => key.IsPrivate).Key
            ?? throw new FormatException("it holds no private key in PEM, with no passphrase");
        PublicKey = Signatures.PublicKeyOf(_key);
        _trusted = [.. keys.Select(key => Signatures.PublicKeyOf(key.Key))];
    }

    public ByteString PublicKey { get; }

    /// <param name="head">Null before a run's first event.</param>
    public bool MayFollow(ChainedEvent? head) =>
        head is null || Trusts(head.Event.Signer, head.Sealed.Signature, head.Hash);

    /// <summary>Whether one of its keys has signed this hash.</summary>
    public bool Trusts(ByteString key, ByteString signature, string hash) =>
        _trusted.Contains(key) && Signatures.Holds(signature, hash, key);

    public ByteString Sign(string hash)
    {
        lock (_key)
            return Signatures.Sign(_key, hash);
    }
}
