using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Fastening;

/// <summary>
/// Works out the gaps g with no fastener from gaps r that were measured with the forces f in place:
/// <code>
///   g = r + M (f − λ)
/// </code>
/// Where the parts touch, λ is unknown. The likeliest λ ≥ 0 is the one that makes (f − λ)ᵀ M (f − λ) least. That is the
/// contact problem of a joint with no gap at those points and a far one at all others. But a further fastener may lift
/// a contact that was taken to press, or be held up by one that was not. So two extremes are made too: contacts that
/// hardly press, and contacts that press too hard ever to lift.
/// <para>
/// An elastic fastener has lost some of its force to later ones. Its f is the one that its steps leave it on g.
/// </para>
/// </summary>
public sealed class Unfastening
{
    /// <summary>In mm: no load closes this gap.</summary>
    private const double Far = 500;

    /// <summary>In mm: the layout must give back the measured gaps so nearly.</summary>
    private const double Closely = 2e-4, Roughly = 0.005;

    /// <summary>
    /// A light contact's share of its likeliest force, and what a hard one gains, in fasteners' forces.
    /// </summary>
    private const double LightShare = 0.02, HardShare = 3;

    private const int MostRounds = 150;

    private readonly ContactCondition _measured, _trial;
    private readonly JointShape _shape;
    private readonly Layout _inPlace;
    private readonly Workspace _workspace;

    /// <param name="measured">Its gaps are those with the layout in place, and with the parts' loads acting.</param>
    public Unfastening(ContactCondition measured, Layout inPlace)
    {
        (_measured, _shape, _inPlace, _trial) = (measured, measured.Shape, inPlace, measured.WithSamples(1));
        _workspace = new Workspace(_trial);
        measured.InPlace = inPlace;
        measured.WithExtremes = measured.WithSamples(Enum.GetValues<Contacts>().Length * _shape.Samples);
    }

    /// <summary>In the order of their samples in <see cref="ContactCondition.WithExtremes"/>.</summary>
    private enum Contacts
    {
        Likeliest,
        Light,
        Hard,
    }

    /// <summary>Puts the gaps with no fastener in a sample's place, and in those of its extremes.</summary>
    /// <returns>False if no such gaps give back the measured ones.</returns>
    public bool TryFree(int sample)
    {
        double[] measured = [.. _measured.InitialGaps(sample)];
        (double Miss, double[] Gaps)[] found = [.. Enum.GetValues<Contacts>().Select(kind => Settle(measured, kind))];
        foreach ((int copy, (_, double[] gaps)) in found.Index())
            gaps.CopyTo(_measured.WithExtremes!.InitialGaps(copy * _shape.Samples + sample));
        found[0].Gaps.CopyTo(_measured.InitialGaps(sample));
        return found[0].Miss <= Roughly;
    }

    /// <summary>Returns g, and by how much the layout misses the measured gaps on it.</summary>
    private (double Miss, double[] Gaps) Settle(double[] measured, Contacts contacts)
    {
        double[] strengths = [.. _shape.Holes.Select(_ => 1.0)];
        (double Miss, double[] Gaps) best = (double.PositiveInfinity, []);
        var broyden = new Broyden();
        for (int round = 0; round < (_shape.Fasteners.HasOrder ? MostRounds : 1) && best.Miss > Closely; round++)
        {
            (double[] free, double[] expected) = Free(measured, contacts, strengths);
            ContactField replayed = Replay(free);
            double miss = expected.Select((gap, point) => Math.Abs(gap - replayed.Gaps[point])).Max();
            best = miss < best.Miss ? (miss, free) : best;
            double[] changes = [.. _inPlace.Holes.Select(hole => ChangeOf(hole, strengths, replayed))];
            foreach ((int hole, double change) in _inPlace.Holes.Zip(broyden.StepFor(changes, longest: 0.5)))
                strengths[hole] = Math.Max(0, strengths[hole] + change);
        }

        return best;
    }

    /// <summary>
    /// A feeler gauge reads its thinnest blade for a closed gap, so each pair's least gap may count as 0.
    /// </summary>
    private int[] TouchingIn(double[] gaps, double slack) =>
    [
        .. from pair in _shape.Points.Index().GroupBy(at => (at.Item.Upper, at.Item.Lower), at => at.Index)
        let least = pair.Min(point => gaps[point])
        let closed = least <= TouchingGap.ThinnestBlade ? Math.Max(least, 0) : 0
        from point in pair
        where gaps[point] <= closed + slack
        select point,
    ];

    /// <summary>Returns g, and the gaps that the layout should leave on it.</summary>
    private (double[] Free, double[] Expected) Free(double[] measured, Contacts contacts, double[] strengths)
    {
        int points = _shape.Points.Length;
        double[] level = [.. measured.Select((gap, row) => row < points ? Far : gap)];
        Array.ForEach(TouchingIn(measured, TouchingGap.Slack), point => level[point] = 0);
        Put(level, strengths);
        ContactState solved = _workspace.AnchorAt(new HoleSet(_inPlace.Holes), sample: 0);
        double[] likeliest = ContactField.Of(solved).ContactForces[..points];
        double[] forces = ForcesOf(contacts, likeliest, measured);

        double[] expected = [.. forces.Select((force, point) => force > 0 ? 0 : Math.Max(measured[point], 0))];
        double[] free = new double[solved.Condition.Structure.Length];
        for (int row = 0; row < measured.Length; row++)
            free[row] = row < points ? expected[row] + level[row] - solved.Gaps[row] : measured[row];
        int[] changed = [.. Enumerable.Range(0, points).Where(point => forces[point] != likeliest[point])];
        _trial.Structure.AddRows(free, changed, Array.ConvertAll(changed, point => likeliest[point] - forces[point]));
        _shape.SetSpringTerms(free, ContactCondition.EmptyRest);
        return (free[..measured.Length], expected);
    }

    /// <summary>A loose part must rest on something, so its light contacts keep a little of their force.</summary>
    private double[] ForcesOf(Contacts contacts, double[] likeliest, double[] measured)
    {
        if (contacts == Contacts.Light)
            return Array.ConvertAll(likeliest, force => _shape.Motions > 0 ? LightShare * force : 0);
        double[] forces = [.. likeliest];
        double hard = HardShare * _inPlace.Holes.Max(hole => _shape.Holes[hole].Force);
        foreach (int point in contacts == Contacts.Hard ? TouchingIn(measured, TouchingGap.Tight) : [])
            forces[point] += hard;
        return forces;
    }

    private ContactField Replay(double[] free)
    {
        Put(free, [.. _shape.Holes.Select(_ => 1.0)]);
        return ContactField.Of(_workspace.SolutionOf(_inPlace, sample: 0));
    }

    private void Put(double[] gaps, double[] strengths)
    {
        gaps.CopyTo(_trial.InitialGaps(0));
        _trial.EmptyTheHoles();
        _trial.SetStrengths(0, softness: 1, strengths);
        _workspace.DropAnchors();
    }

    /// <summary>A force that is assumed too high leaves its spring too low, by up to 1 + k M times as much.</summary>
    private double ChangeOf(int hole, double[] strengths, ContactField replayed)
    {
        Hole own = _shape.Holes[hole];
        double compliance = own.Points.Sum(point => _trial.Structure.Diagonal[point]);
        double left = replayed.FastenerForce(_shape, _inPlace, hole) / own.Force;
        return (left - strengths[hole]) / Math.Sqrt(1 + own.Tooling.Stiffness * compliance);
    }
}
