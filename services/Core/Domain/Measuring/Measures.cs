using System.Runtime.CompilerServices;

namespace FixtureMesh.Domain;

/// <summary>A layout's figures over all nodes, interfaces and gap samples, by name.</summary>
public struct Measures : IEquatable<Measures>
{
    private Figures _figures;

    /// <summary>Takes the basic measures.</summary>
    public Measures(double maxGap, double defectProbability, double assemblyFailureRate, double maxContactForce)
    {
        (_figures[0], _figures[1], _figures[2]) = (maxGap, defectProbability, assemblyFailureRate);
        (_figures[3], Bits) = (maxContactForce, 0b1111);
    }

    public readonly double MaxGap => this[Measure.MaxGap];

    public readonly double DefectProbability => this[Measure.DefectProbability];

    public readonly double AssemblyFailureRate => this[Measure.AssemblyFailureRate];

    public readonly double MaxContactForce => this[Measure.MaxContactForce];

    /// <summary>The measures that were taken.</summary>
    public readonly IEnumerable<Measure> Taken => Measure.All.Where(Has);

    /// <summary>Whether only the basic measures were taken.</summary>
    public readonly bool AreBasic => Bits == 0b1111;

    /// <summary>By index, a bit for each measure that was taken.</summary>
    internal int Bits { readonly get; private set; }

    /// <summary>NaN for a measure that was not taken, so that it is within no limit.</summary>
    public readonly double this[Measure measure] => Has(measure) ? _figures[measure.Index] : double.NaN;

    public static bool operator ==(Measures left, Measures right) => left.Equals(right);

    public static bool operator !=(Measures left, Measures right) => !left.Equals(right);

    public readonly bool Has(Measure measure) => (Bits & (1 << measure.Index)) != 0;

    public readonly Measures With(Measure measure, double figure)
    {
        Measures changed = this;
        changed.Set(measure.Index, figure);
        return changed;
    }

    public readonly bool Equals(Measures other) =>
        Bits == other.Bits && ((ReadOnlySpan<double>)_figures).SequenceEqual(other._figures);

    public override readonly bool Equals(object? obj) => obj is Measures other && Equals(other);

    public override readonly int GetHashCode() => HashCode.Combine(Bits, _figures[0]);

    public override readonly string ToString()
    {
        Measures own = this;
        return string.Join(", ", Taken.Select(measure => $"{measure.Name} {own[measure]}"));
    }

    internal readonly Measures WithTheRestAtZero() => this with { Bits = ~0 };

    /// <summary>0 for a measure that was not taken.</summary>
    internal readonly double At(int index) => _figures[index];

    internal void Set(int index, double figure) => (_figures[index], Bits) = (figure, Bits | (1 << index));

    /// <summary>A search makes millions of these, so the figures are not on the heap.</summary>
    [InlineArray(Measure.Capacity)]
    private struct Figures
    {
        private double _first;
    }
}
