using FixtureMesh.V1;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Wording.Records;

/// <summary>What is said of restores, retired runs and templates.</summary>
public static class RecordText
{
    public static string When(Timestamp? time) => $"{time?.ToDateTime():yyyy-MM-dd HH:mm} UTC";

    /// <summary>The error with which a run ends that a backup caught under way.</summary>
    public static string CutBy(Restore restore) =>
        $"the store was restored on {When(restore.Time)} from a backup in which this run was under way. The run may "
        + "have had another end, and another receipt, which are lost. Start it again under a new id";

    public static string Of(Restore restore)
    {
        string by = restore.Caller.Length > 0 ? $" by {restore.Caller}" : "";
        string lost = restore.LostCheckpoint.Length > 0
            ? $"; all that was recorded between the backup and the checkpoint {restore.LostCheckpoint} is lost"
            : "";
        string cut = restore.CutRuns.Count > 0 ? $"; ended as failed: {Words.Some(restore.CutRuns)}" : "";
        return $"recorded on {When(restore.Time)}{by}{Because(restore.Reason)}{lost}{cut}";
    }

    public static string Of(Retirement retirement) =>
        $"retired on {When(retirement.Time)} into the archive {retirement.ArchiveName}";

    /// <summary>Empty if the run uses none.</summary>
    public static string Of(TemplateUse? template, IList<string>? departures = null)
    {
        string caveat = departures?.Count > 0 ? ", but NOT as approved" : "";
        return template is null ? "" : $"{template.Name}, revision {template.Revision}{caveat}";
    }

    /// <summary>Stands with a PASS that is older than a restore.</summary>
    public static string MayHaveLostAnInspection(Restore restore) =>
        $"the store was restored or copied on {When(restore.Time)}, after this run; if the run was inspected after "
        + "that backup was taken, the inspection is lost and must be entered again";

    public static string Of(TemplateRevision withdrawn) =>
        $"revision {withdrawn.Revision} of template {withdrawn.Name} was withdrawn on "
        + $"{When(withdrawn.Withdrawal.WithdrawTime)} by {withdrawn.Withdrawal.WithdrawnBy}"
        + Because(withdrawn.Withdrawal.Reason);

    public static string Because(string reason) => reason.Length > 0 ? $" ({reason})" : "";
}
