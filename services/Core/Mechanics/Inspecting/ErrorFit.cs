using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using MathNet.Numerics.Distributions;

namespace FixtureMesh.Mechanics.Inspecting;

/// <summary>The standard deviations of the three sources of error: in mm, and as shares.</summary>
public readonly record struct ErrorSizes(double Gap, double Force, double Stiffness);

/// <summary>By how much the readings of one inspection missed their predictions, in mm.</summary>
/// <param name="Stated">The errors that its run allowed for.</param>
public sealed record Misses(double[] Values, double ReadingError, ReadingCovariance Covariance, ErrorSizes Stated);

/// <summary>
/// Finds the errors under which the misses of many inspections are most probable. Those of one inspection are taken as
/// normal, with the covariance
/// <code>
///   gap² G + force² F + stiffness² S + the fit's + σ² I
/// </code>
/// A bias has no term of its own, so it widens the errors until they cover it.
/// </summary>
public sealed class ErrorFit(Misses[] inspections)
{
    private const double Risk = 0.01;
    private const int MostPasses = 8;

    /// <summary>χ² at 95%. An error that the readings cannot tell keeps its stated size.</summary>
    private const double PriceOfAChange = 3.84;

    /// <summary>The misses may be this many times as wide as stated, since a contact is not quite linear.</summary>
    private const double Leeway = 1.1;

    private static readonly double[] Shares =
        [0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.7];

    private static readonly double[] Gaps =
        [0, 0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5,
            0.7, 1];

    /// <param name="IsBorneOut">False if the misses are significantly wider than the stated errors allow.</param>
    public sealed record Result(ErrorSizes Likeliest, bool IsBorneOut);

    public Result Run(CancellationToken cancellation)
    {
        ErrorSizes stated = inspections[^1].Stated, best = stated;
        for (int pass = 0; pass < MostPasses; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            ErrorSizes before = best;
            best = Gaps.Prepend(stated.Gap).Select(gap => best with { Gap = gap }).MinBy(DevianceUnder);
            best = Shares.Prepend(stated.Force).Select(force => best with { Force = force }).MinBy(DevianceUnder);
            best = Shares.Prepend(stated.Stiffness).Select(own => best with { Stiffness = own }).MinBy(DevianceUnder);
            if (best == before)
                break;
        }

        double squares = inspections.Sum(misses => Terms(misses, misses.Stated).Squares);
        double most = ChiSquared.InvCDF(inspections.Sum(misses => misses.Values.Length), 1 - Risk);
        return new Result(best, squares <= Leeway * Leeway * most);
    }

    /// <summary>dᵀ C⁻¹ d, and the logarithm of the determinant of C.</summary>
    private static (double Squares, double LogVolume) Terms(Misses misses, ErrorSizes errors)
    {
        ReadingCovariance unit = misses.Covariance;
        double At(int term) =>
            errors.Gap * errors.Gap * unit.Gaps[term] + errors.Force * errors.Force * unit.Forces[term]
            + errors.Stiffness * errors.Stiffness * unit.Stiffness[term] + unit.Fit.ElementAtOrDefault(term);
        GrowingCholesky factor = GrowingCholesky.Empty;
        for (int row = 0, first = 0; row < misses.Values.Length; first += ++row)
        {
            double variance = At(first + row) + misses.ReadingError * misses.ReadingError;
            factor = factor.With(factor.RowFor([.. Enumerable.Range(first, row).Select(At)], variance));
        }

        double[] white = factor.Whiten(misses.Values);
        return (Vectors.Dot(white, white), factor.LogVolumeFrom(0));
    }

    private double DevianceUnder(ErrorSizes errors)
    {
        ErrorSizes stated = inspections[^1].Stated;
        bool[] changes = [errors.Gap != stated.Gap, errors.Force != stated.Force, errors.Stiffness != stated.Stiffness];
        return PriceOfAChange * changes.Count(isChanged => isChanged)
            + inspections.Select(misses => Terms(misses, errors)).Sum(terms => terms.Squares + terms.LogVolume);
    }
}
