using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Mechanics.Straining;

/// <summary>The largest strain of each face of one part.</summary>
public sealed class PartSurvey(StrainedPart part)
{
    public StrainedPart Part => part;

    /// <summary>By face, in microstrain.</summary>
    public double[] Strains { get; } = new double[part.Inside.Faces.Length];

    public (double Strain, int Face, int Sample) Worst { get; private set; } = (-1, 0, 0);

    /// <summary>The largest von Mises stress. Null unless the material of every face is known.</summary>
    public double? Stress { get; private set; } =
        Array.TrueForAll(part.Inside.Faces, face => face.Young > 0) ? 0 : null;

    /// <summary>By the part's node, the largest strain of the faces that are nearest to it.</summary>
    public double[] MapOn(JointShape shape)
    {
        Place[] nodes = Array.ConvertAll(shape.NodesOf(part.Index), node => shape.Nodes[node]);
        double[] map = new double[nodes.Length];
        foreach ((int node, double strain) in Insides.NearestOf(nodes, part.Inside.Faces).Zip(Strains))
            map[node] = Math.Max(map[node], strain);

        // On a mesh that is coarser than the zone, some nodes are nearest to no face.
        int[] bare = [.. Enumerable.Range(0, map.Length).Where(node => map[node] == 0)];
        Place[] centres = Array.ConvertAll(part.Inside.Faces, face => face.Centre);
        GaugedFace[] places = Array.ConvertAll(bare, node => new GaugedFace { Centre = nodes[node] });
        foreach ((int node, int face) in bare.Zip(Insides.NearestOf(centres, places)))
            map[node] = Strains[face];
        return map;
    }

    /// <summary>Of equal strains the earliest sample's counts, so the order of the calls changes nothing.</summary>
    internal void Add(FaceStrains strains, int sample)
    {
        for (int face = 0; face < Strains.Length; face++)
        {
            double strain = strains[face].Largest;
            Strains[face] = Math.Max(Strains[face], strain);
            if (strain > Worst.Strain || (strain == Worst.Strain && sample < Worst.Sample))
                Worst = (strain, face, sample);
            if (Stress is double stress)
                Stress = Math.Max(stress, strains[face].StressIn(part.Inside.Faces[face]));
        }
    }
}

/// <summary>Gathers one layout's strains over the samples, from any number of threads.</summary>
public sealed class StrainSurvey
{
    private readonly Lock _lock = new();
    private readonly Insides? _insides;
    private readonly Layout _layout;

    private StrainSurvey(Insides? insides, Layout layout) =>
        (_insides, _layout, Parts) =
            (insides, layout, [.. (insides?.Parts ?? []).Select(part => new PartSurvey(part))]);

    public PartSurvey[] Parts { get; }

    /// <summary>The largest contact pressure. Its point is −1 if the parts touch nowhere.</summary>
    public (double Pressure, int Point) Pressure { get; private set; } = (0, -1);

    public static async Task<StrainSurvey> OfAsync(
        BatchScorer scorer, Layout layout, IReadOnlyList<int> samples, CancellationToken cancellation)
    {
        var survey = new StrainSurvey((Insides?)scorer.Condition.Gauges, layout);
        await scorer.Solver.EachSampleAsync(layout, samples, survey.AddSample, cancellation);
        return survey;
    }

    /// <summary>By step: the largest strain after it, as a multiple of its part's limit.</summary>
    public static async Task<double[]> UseByStepAsync(
        BatchScorer scorer, int[] steps, IReadOnlyList<int> samples, StrainLimit limit, CancellationToken cancellation)
    {
        var criterion = new Criterion(Objective.MaxGap, Tolerance: 1) { Limits = new LoadLimits(limit) };
        double[] Walk(Workspace workspace, int sample)
        {
            double[] uses = new double[steps.Length];
            void Read(int step, Func<int, double> _) =>
                uses[step] =
                    criterion.Limits.LeadingLoadIn(workspace.Solver.WithLoads(default, criterion)) / limit.Most;
            scorer.Condition.Shape.Fasteners.TakeSteps(workspace, steps, sample, Read);
            return uses;
        }

        double[][] bySample = await scorer.Solver.EachSampleAsync(Layout.Empty, samples, Walk, cancellation);
        return [.. steps.Select((_, step) => bySample.Max(uses => uses[step]))];
    }

    private bool AddSample(Workspace workspace, int sample)
    {
        if (_layout is Sequence { Count: > 0 })
        {
            workspace.Condition.Shape.Fasteners
                .TakeSteps(workspace, [.. _layout.Steps], sample, (_, _) => AddState(workspace, sample));
            return true;
        }

        workspace.Solve(workspace.AnchorAt(_layout, sample), _layout, Move.None);
        AddState(workspace, sample);
        return true;
    }

    private void AddState(Workspace workspace, int sample)
    {
        (double Pressure, int Point) pressed = workspace.Solver.LargestPressure();
        lock (_lock)
            Pressure = pressed.CompareTo(Pressure) > 0 ? pressed : Pressure;
        ForceState forces = workspace.Solver.Forces();
        foreach (PartSurvey survey in Parts)
        {
            FaceStrains strains = _insides!.ReadFaces(survey.Part, forces);
            lock (_lock)
                survey.Add(strains, sample);
        }
    }
}
