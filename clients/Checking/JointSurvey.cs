using FixtureMesh.Formats.Joints;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording.Warnings;

namespace FixtureMesh.Checking;

/// <param name="Deflection">The most that one fastener bends the part alone, at its own hole.</param>
/// <param name="Condition">The compliance's condition number. Null for a rigid part, or where it would take minutes.</param>
internal sealed record PartFigures(string Name, string Source, double Deflection, double? Condition, bool IsFloating)
{
    /// <summary>
    /// Beyond this condition number, under five of a double's digits are left for the stiffest motion.
    /// </summary>
    private const double MostCondition = 1e11;

    public bool IsNearlySingular => Condition > MostCondition;

    public IEnumerable<string> Describe()
    {
        if (IsFloating)
            yield return "floating: it may lift and tilt until the forces on it balance, but may not slide";
        if (!IsFloating && Deflection > 0)
            yield return $"one fastener alone bends it by up to {Deflection:G3} mm";
        if (Condition is not double condition)
            yield break;
        string judgement = IsNearlySingular ? "close to singular" : "numerically sound";
        yield return $"its matrix is {judgement} "
            + $"(condition number {condition:0.0e0}; up to {MostCondition:0e0} is fine)";
    }
}

/// <summary>A stored joint's main figures, and what about them looks like a mistake.</summary>
internal sealed record JointSurvey(
    Joint Joint, double LeastGap, double[] LargestBySample, double AllFastenedGap, PartFigures[] Parts)
{
    public double LargestGap => LargestBySample.Max();

    public double Width => Joint.Nodes.Max(node => node.X) - Joint.Nodes.Min(node => node.X);

    public double Height => Joint.Nodes.Max(node => node.Y) - Joint.Nodes.Min(node => node.Y);

    public static async Task<JointSurvey> TakeAsync(FixtureMeshClient client, string modelId, JointDraft draft, CancellationToken cancellation)
    {
        Joint joint = (await client.Models.GetModelAsync(new GetModelRequest { ModelId = modelId }, cancellationToken: cancellation)).Joint;
        double least = double.PositiveInfinity;
        double[] largest = [.. joint.Samples.Select(_ => double.NegativeInfinity)];
        void Note(int sample, double[] gaps) =>
            (least, largest[sample]) = (Math.Min(least, gaps.Min()), Math.Max(largest[sample], gaps.Max()));
        await client.Models.ReadGapsAsync(joint, Note, cancellation);
        SurveyModelResponse survey =
            await client.Models.SurveyModelAsync(new() { ModelId = modelId }, cancellationToken: cancellation);
        IEnumerable<PartFigures> parts = survey.Parts.Select((part, i) => new PartFigures(
            joint.Parts[i].Name, draft.PartSources[i], part.Deflection, part.HasCondition ? part.Condition : null,
            joint.Parts[i].IsFloating()));
        int[] holes = [.. Enumerable.Range(0, Math.Min(joint.Holes.Count, joint.ToFastenerKind().MostSteps))];
        Measures all = await client.ScoreAsync(modelId, [holes], new Criterion(), cancellation)
            .SingleAsync(cancellation);
        return new JointSurvey(joint, least, largest, all.MaxGap, [.. parts]);
    }

    public IEnumerable<string> Doubts()
    {
        const string Units = "check the units";
        double size = Math.Max(Width, Height), deflection = Parts.Sum(part => part.Deflection), typical = LargestBySample.Order()
            .ElementAt((LargestBySample.Length - 1) / 2);
        PartFigures[] flexible = [.. Parts.Where(part => part.Deflection > 0).OrderBy(part => part.Deflection)];
        foreach (string warning in PartWarnings.Of(Joint))
            yield return warning;
        if (size is < 20 or > 100_000)
            yield return $"the zone is {size:G3} mm long; {Units} of the nodes";
        if (LargestGap is < 0.02 or > 50)
            yield return $"the largest gap is {LargestGap:G3} mm; {Units} and the sign of the gaps";
        if (Joint.FastenerForce is < 20 or > 200_000)
            yield return $"a fastener pulls with {Joint.FastenerForce:G3} N; {Units} of the force";
        double[] stiffnesses = [.. Joint.Holes.Select(Joint.StiffnessOf).Where(stiffness => stiffness > 0)];
        foreach (double stiffness in stiffnesses.Where(stiffness => stiffness is < 20 or > 5e6).Take(1))
            yield return $"a fastener has a stiffness of {stiffness:G3} N/mm; {Units} of the stiffness";

        // A shim or a floating part is not meant to carry a fastener alone.
        double ofHeld =
            flexible.SkipLast(flexible.Length > 2 ? 1 : 0).Sum(part => part.IsFloating ? 0 : part.Deflection);
        if (ofHeld > Math.Max(size / 4, 100) || deflection < 0.02 * LargestGap)
        {
            yield return $"one fastener alone would close {deflection:G3} mm of a gap of {LargestGap:G3} mm; {Units} "
                + "of the matrices, the supports, and that a stiffness is not given as a compliance";
        }

        if (flexible.Length > 1 && flexible[^1].Deflection > 300 * flexible[0].Deflection)
        {
            yield return $"{flexible[^1].Name} is {flexible[^1].Deflection / flexible[0].Deflection:N0} times as "
                + $"flexible as {flexible[0].Name}; {Units} of both, unless it is a thin shim";
        }

        foreach ((string name, double largest) in Joint.Samples.Zip(LargestBySample).Where(sample => typical > 0 && (sample.Second > 10 * typical || sample.Second < typical / 10)).Take(5))
            yield return $"sample {name} reaches {largest:G3} mm, where most reach about {typical:G3} mm; {Units}, or whether that column holds gaps at all";
        foreach (PartFigures part in Parts.Where(part => part.IsNearlySingular))
        {
            yield return $"{part.Name} is close to singular; look for nodes that nearly coincide, or a missing "
                + "support. If only the fasteners hold it, say \"floating\": true";
        }
    }
}
