namespace FixtureMesh.Search.Engine;

/// <summary>A recorded iteration is not the one that the method now proposes.</summary>
internal sealed class HistoryMismatchException : Exception;

/// <summary>The iterations that a leg has on record. A resumed method is answered from them, with no solve.</summary>
internal sealed class Replay
{
    private readonly IJournal? _journal;
    private Iteration? _next;

    private Replay(Progress start, IJournal? journal, Iteration? next) =>
        (Start, _journal, _next) = (start, journal, next);

    /// <summary>Where the run stood when the leg began.</summary>
    public Progress Start { get; }

    public bool IsOver => _next is null;

    public static Replay OfNewLeg(Progress before, int leg, int methodVersion) =>
        new(before with { Leg = leg, MethodVersion = methodVersion }, null, null);

    public static async Task<Replay> OfLastLegAsync(IJournal journal)
    {
        (Progress before, Progress last) = (Progress.None, journal.Recorded);
        Iteration? next;
        while ((next = await journal.ReadNextAsync()) is not null && next.Progress.Leg < last.Leg)
            before = next.Progress;
        return new Replay(before with { Leg = last.Leg, MethodVersion = last.MethodVersion }, journal, next);
    }

    /// <summary>The recorded answer to a proposal, or null once the record is used up.</summary>
    /// <exception cref="HistoryMismatchException">Something else was proposed when the record was made.</exception>
    public async ValueTask<Iteration?> AnswerAsync(Proposal proposal)
    {
        if (_next is not Iteration recorded)
            return null;
        if (!proposal.IsAnsweredBy(recorded))
            throw new HistoryMismatchException();
        _next = await _journal!.ReadNextAsync();
        return recorded;
    }
}
