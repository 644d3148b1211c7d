using FixtureMesh.History.Ledgers;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using FixtureMesh.Wording.Records;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Optimizer.Records.Auditing;

/// <summary>
/// Checks that the ledger's entries are whole, in order, linked and signed, with no regard to what they say.
/// </summary>
/// <param name="previous">The entry after which the check begins, or null.</param>
/// <param name="keys">With any, every entry from the first signed one on must be signed by one of them.</param>
internal sealed class LedgerCheck(SealedEntry? previous, IReadOnlyCollection<ByteString> keys)
{
    private bool _isSigningDue = previous?.Entry.Signer.IsEmpty == false;
    private bool _wasTrusted = true;

    public Timestamp? SignedSince { get; private set; }

    public IEnumerable<string> ProblemsOf(SealedEntry next)
    {
        (SealedEntry? before, previous) = (previous, next);
        long expected = before?.Position + 1 ?? 0;
        if (next.Position != expected)
            yield return $"the ledger lacks {Words.Count(next.Position - expected, "record")} from entry {expected} on";
        if (next.Damage is string damage)
        {
            yield return damage;
            yield break;
        }

        if (next.Position == expected && before?.Damage is null && next.Entry.PreviousHash != (before?.Hash ?? ""))
            yield return $"entry {next.Position} of the ledger does not link to the one before, so one was replaced";
        if (SignatureProblemOf(next) is string problem)
            yield return $"entry {next.Position} of the ledger, of {RecordText.When(next.Entry.Time)}, {problem}";
    }

    public string? ProblemAtTheEnd() => keys.Count > 0 && !_isSigningDue
        ? "the ledger is not signed, so nothing shows that it is the original"
        : null;

    /// <summary>Of a stretch of entries that are not trusted, only the first is named.</summary>
    private string? SignatureProblemOf(SealedEntry next)
    {
        ByteString signer = next.Entry.Signer;
        if (signer.IsEmpty ? !next.Sealed.Signature.IsEmpty : !next.IsSigned)
            return "does not have the signature of the key that it names";
        if (keys.Count == 0 || (signer.IsEmpty && !_isSigningDue))
            return null;

        SignedSince ??= _isSigningDue ? null : next.Entry.Time;
        bool isNews = _wasTrusted;
        (_isSigningDue, _wasTrusted) = (true, keys.Contains(signer));
        if (_wasTrusted || !isNews)
            return null;
        return signer.IsEmpty
            ? "is not signed, though earlier ones are"
            : $"is signed by the key {Signatures.IdOf(signer)}, which is not among those that were given";
    }
}
