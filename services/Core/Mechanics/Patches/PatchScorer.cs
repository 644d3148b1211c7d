using System.Runtime.CompilerServices;
using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Patches;

/// <summary>
/// The energy of a layout: the smooth terms of its <see cref="Tally"/>, raised if it exceeds a load limit.
/// </summary>
/// <param name="BySample">Null if the scoring was given up. The total is then an estimate.</param>
/// <param name="Peak">Its largest gap, raised in the same way.</param>
internal record Energy(double Total, double[]? BySample, double Peak = double.PositiveInfinity)
{
    /// <summary>Its defects, raised in the same way.</summary>
    public double Defects { get; init; }
}

/// <summary>Scores the layouts of a walk on one patch.</summary>
internal interface IPatchScorer
{
    ContactCondition Patch { get; }

    int Solves { get; }

    /// <summary>Scores the layout at which the walk begins.</summary>
    Energy Begin(Layout layout, double floor);

    void StandAt(Layout layout, Energy energy);

    /// <param name="limit">The scoring may be given up once the energy looks to be above this.</param>
    /// <param name="floor">Is added to every energy.</param>
    Energy Score(Layout layout, double limit, double floor);

    /// <summary>
    /// Whether a layout's energy holds for the samples that were left out. If not, all energies are void.
    /// </summary>
    bool Confirms(Layout layout, Energy energy) => true;
}

/// <summary>
/// Scores the layouts of a walk on one patch, and gives up early on those that look too poor to be taken.
/// </summary>
internal sealed class PatchScorer(ContactCondition patch, Criterion criterion) : IPatchScorer
{
    /// <summary>
    /// The samples that are not yet solved are expected to keep this share of the energy they have where the walk
    /// stands.
    /// </summary>
    private const double KeptShare = 0.95;

    private readonly PatchSolver _solver = new(patch, criterion);
    private readonly int[] _order = [.. Enumerable.Range(0, patch.Shape.Samples)];
    private double[] _energies = new double[patch.Shape.Samples];

    public int Solves => _solver.Solves;

    public ContactCondition Patch => patch;

    public Energy Begin(Layout layout, double floor)
    {
        _solver.Here = layout;
        return Score(layout, double.PositiveInfinity, floor);
    }

    public void StandAt(Layout layout, Energy energy) => (_solver.Here, _energies) = (layout, energy.BySample!);

    [MethodImpl(Simd.Hot)]
    public Energy Score(Layout layout, double limit, double floor)
    {
        double[] energies = new double[_order.Length];
        double sum = floor, rest = _energies.Sum(), worstRise = 0;
        Tally solved = default;
        for (int place = 0, culprit = 0; place < _order.Length; place++)
        {
            int sample = _order[place];
            Tally tally = _solver.Solve(layout, sample);
            (sum, rest) = (sum + (energies[sample] = tally.Smooth), rest - _energies[sample]);
            solved += tally;
            if (tally.Smooth - _energies[sample] > worstRise)
                (culprit, worstRise) = (place, tally.Smooth - _energies[sample]);
            double total = (sum + KeptShare * Math.Max(rest, 0)) * solved.Penalty(criterion);
            if (total > limit && place < _order.Length - 1)
            {
                // The sample that sank this layout is tried first on the next.
                int first = _order[culprit];
                Array.Copy(_order, 0, _order, 1, culprit);
                _order[0] = first;
                return new Energy(total, null);
            }
        }

        double penalty = solved.Penalty(criterion);
        return new Energy(sum * penalty, energies, solved.Totals[Measure.MaxGap] * penalty)
        {
            Defects = solved.Totals[Measure.DefectProbability] * penalty,
        };
    }
}
