using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Joints;

namespace FixtureMesh.Mechanics.Uncertain;

/// <summary>
/// A normal field with unit variance and the correlation exp(−d² / 2L²), at some places in space. It is white noise z
/// on a cubic lattice, blurred:
/// <code>
///   e(x) = Σ w(x − c) z(c),   w(d) = exp(−d² / L²)
/// </code>
/// The convolution of w with itself is that correlation (Higdon, 2002). A place takes only the lattice points within
/// reach, so time and memory grow with the number of places, and not with its square.
/// </summary>
internal sealed class RandomField
{
    /// <summary>In units of L. With these, no correlation is off by more than 0.005.</summary>
    private const double Pitch = 0.75, Reach = 2.6;

    /// <summary>Where each place's terms begin, and where the last place's end.</summary>
    private readonly int[] _firstTerms;

    private readonly Term[] _terms;

    public RandomField(Place[] places, double correlationLength)
    {
        double pitch = Pitch * correlationLength;
        Place[] scaled = Array.ConvertAll(places, place => Scaled(place - places[0], 1 / pitch));
        var lattice = new Lattice(scaled);
        List<Term> terms = [];
        _firstTerms = new int[places.Length + 1];
        for (int place = 0; place < places.Length; place++)
        {
            lattice.AddTermsOf(scaled[place], terms);
            _firstTerms[place + 1] = terms.Count;
        }

        (_terms, Normals) = ([.. terms], lattice.Normals);
    }

    /// <summary>The standard normal numbers that one field takes.</summary>
    public int Normals { get; }

    public int Places => _firstTerms.Length - 1;

    [MethodImpl(Simd.Hot)]
    public double At(int place, ReadOnlySpan<double> normals)
    {
        double sum = 0;
        foreach (Term term in _terms.AsSpan(_firstTerms[place].._firstTerms[place + 1]))
            sum += term.Weight * normals[term.Normal];
        return sum;
    }

    /// <summary>Adds so many times the derivative of <see cref="At"/> by each normal.</summary>
    public void AddGradient(int place, double factor, Span<double> byNormal)
    {
        foreach (Term term in _terms.AsSpan(_firstTerms[place].._firstTerms[place + 1]))
            byNormal[term.Normal] += factor * term.Weight;
    }

    private static Place Scaled(Place place, double factor) =>
        new(place.X * factor, place.Y * factor, place.Z * factor);

    private readonly record struct Term(int Normal, float Weight);

    /// <summary>Numbers the lattice points that are in use. Lengths are in pitches.</summary>
    private sealed class Lattice
    {
        private const double Radius = Reach / Pitch;

        private readonly Dictionary<(long, long, long), (int Users, int Normal)> _points = [];

        /// <summary>A joint that lies in a plane of the axes needs only one layer of the lattice.</summary>
        private readonly (bool X, bool Y, bool Z) _spreads;

        public Lattice(Place[] places)
        {
            _spreads = (places.Any(at => at.X != 0), places.Any(at => at.Y != 0), places.Any(at => at.Z != 0));
            foreach (((long, long, long) point, _) in places.SelectMany(Around))
                CollectionsMarshal.GetValueRefOrAddDefault(_points, point, out _).Users++;
        }

        public int Normals { get; private set; }

        /// <summary>
        /// Lattice points that no other place reaches add up to one normal, which keeps a short L cheap.
        /// </summary>
        public void AddTermsOf(Place place, List<Term> terms)
        {
            var near = Around(place).ToArray();
            double norm = Math.Sqrt(near.Sum(each => each.Weight * each.Weight)), ownVariance = 0;
            foreach (((long, long, long) point, double weight) in near)
            {
                ref (int Users, int Normal) known = ref CollectionsMarshal.GetValueRefOrNullRef(_points, point);
                if (known.Users == 1)
                {
                    ownVariance += weight * weight;
                    continue;
                }

                known.Normal = known.Normal > 0 ? known.Normal : ++Normals;
                terms.Add(new Term(known.Normal - 1, (float)(weight / norm)));
            }

            if (ownVariance > 0)
                terms.Add(new Term(Normals++, (float)(Math.Sqrt(ownVariance) / norm)));
        }

        private static (long From, long To) SpanAround(double coordinate, bool spreads) =>
            spreads ? ((long)Math.Ceiling(coordinate - Radius), (long)Math.Floor(coordinate + Radius)) : (0, 0);

        private IEnumerable<((long, long, long) Point, double Weight)> Around(Place place)
        {
            (long From, long To) xs = SpanAround(place.X, _spreads.X), ys = SpanAround(place.Y, _spreads.Y);
            (long From, long To) zs = SpanAround(place.Z, _spreads.Z);
            for (long x = xs.From; x <= xs.To; x++)
            {
                for (long y = ys.From; y <= ys.To; y++)
                {
                    for (long z = zs.From; z <= zs.To; z++)
                    {
                        double distance = Pitch * (new Place(x, y, z) - place).Length;
                        if (distance <= Reach)
                            yield return ((x, y, z), Math.Exp(-distance * distance));
                    }
                }
            }
        }
    }
}
