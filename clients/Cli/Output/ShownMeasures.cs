using FixtureMesh.Domain;
using FixtureMesh.Wire;

namespace FixtureMesh.Cli.Output;

/// <summary>Reads the measures that a server has sent, by the kind of gap that they were judged by.</summary>
internal static class ShownMeasures
{
    public static GapKind JudgedKind(this V1.Measures? measures) => GapKind.JudgedIn(measures.ToMeasures());

    /// <summary>The largest gap of the kind that the tolerance applies to.</summary>
    public static double JudgedGap(this V1.Measures measures) => measures.ToMeasures()[measures.JudgedKind().Largest];

    public static bool MeetsTolerance(this V1.Measures? measures) =>
        measures.JudgedKind().IsClosedIn(measures.ToMeasures());
}
