using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>Reads the errors that every verdict on a joint allows for.</summary>
internal static class UncertaintyReader
{
    public static void Read(JsonEntry entry, Units units, Joint joint)
    {
        entry.WithKeys("gap", "correlationLength", "force", "stiffness", "confidence");
        Uncertainty uncertainty = joint.Uncertainty = new();
        if (entry["gap"] is { } gap)
            ReadGap(gap, units, uncertainty);
        if (entry["correlationLength"] is { } length)
        {
            uncertainty.CorrelationLength = uncertainty.GapUncertainty > 0
                ? length.Positive() * units.Length
                : throw length.Error("needs a length under 'gap'; 'fit' finds a correlation length of its own");
        }

        if (entry["force"] is { } force)
            uncertainty.ForceScatter = ShareIn(force);
        if (entry["stiffness"] is { } stiffness)
            uncertainty.StiffnessScatter = ShareIn(stiffness);
        if (entry["confidence"] is { } confidence)
            joint.Confidence = confidence.Number();
    }

    private static void ReadGap(JsonEntry entry, Units units, Uncertainty uncertainty)
    {
        (bool fromFit, double stated) = GapErrorText.Parse(entry.Text())
            ?? throw entry.Error($"expected {GapErrorText.Expected}");
        (uncertainty.GapFromFit, uncertainty.GapUncertainty) = (fromFit, stated * units.Length);
    }

    private static double ShareIn(JsonEntry entry) => entry.Number() is >= 0 and <= 1 and double share
        ? share
        : throw entry.Error("must be a share from 0 to 1, such as 0.1 for 10%");
}
