using FixtureMesh.V1;

namespace FixtureMesh.Wording;

/// <summary>Says how a joint's model has done against the gauge.</summary>
public static class ModelRecordText
{
    public static IEnumerable<RecordLine> LinesOf(GetModelRecordResponse record) =>
        Lines(record).Select(line => new RecordLine { Label = line.Label, Text = line.Text });

    private static IEnumerable<(string Label, string Text)> Lines(GetModelRecordResponse record)
    {
        if (record.Inspections == 0)
        {
            yield return ("Inspections", "no aircraft of this joint has been inspected");
            yield break;
        }

        string unexplained =
            record.Unexplained > 0 ? $"; the model could not explain {record.Unexplained:N0} of them" : "";
        yield return ("Inspections", $"{record.Inspections:N0}{unexplained}");
        if (record.HasBias)
        {
            string way = record.Bias >= 0 ? "wider" : "narrower";
            string bias = $"on average, the gap that was found is {Math.Abs(record.Bias):F3} mm {way} than predicted";
            yield return ("Bias", Math.Abs(record.Bias) < 0.0005 ? "none" : bias);
            yield return ("In range",
                $"{Words.RoughPercent(record.ShareInRange)} of the readings; about 95% should be");
        }

        if (record.HasScatter)
            yield return ("Scatter",
                $"{record.Scatter:F3} mm, where the stated errors would give {record.ExpectedScatter:F3} mm");
        string leftOut = $". That leaves out {Words.Count(record.LeftOut, "inspection")} with a faulty fastener";
        yield return ("Uncertainty", Judgement(record) + (record.LeftOut > 0 ? leftOut : ""));
        if (record.Suggested is { } errors)
        {
            string fit = errors.GapFromFit ? " beside the fit's" : "";
            yield return ("Best fit", $"a gap uncertainty of {errors.GapUncertainty:G3} mm{fit}, a force scatter of "
                + $"{errors.ForceScatter:G3} and a stiffness scatter of {errors.StiffnessScatter:G3}. "
                + "An error that the readings cannot tell keeps its stated size. Nothing was changed");
        }
    }

    private static string Judgement(GetModelRecordResponse record) => record switch
    {
        { HasBorneOut: false } =>
            "too few readings to judge it; that takes 5 inspections with 20 readings, and follow-ups do not count",
        { BorneOut: true } =>
            "borne out: the readings are no further from the predictions than the stated errors allow",
        _ => "NOT borne out: the readings are further from the predictions than the stated errors allow, so a PASS is "
            + "less sure than it says",
    };
}
