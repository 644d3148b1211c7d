using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Records;

internal static class RecordJson
{
    public static void WriteRetirement(this Utf8JsonWriter json, Retirement? retirement) =>
        json.WriteObjectOrNull("retirement", retirement, retired =>
        {
            json.WriteTime("time", retired.Time);
            json.WriteString("caller", retired.Caller);
            json.WriteString("archiveName", retired.ArchiveName);
            json.WriteString("archiveHash", retired.ArchiveHash);
        });

    public static void WriteRestore(this Utf8JsonWriter json, Restore restore)
    {
        json.WriteTime("time", restore.Time);
        json.WriteTextOrNull("caller", restore.Caller);
        json.WriteTextOrNull("reason", restore.Reason);
        json.WriteTextOrNull("keptCheckpoint", restore.KeptCheckpoint);
        json.WriteTextOrNull("lostCheckpoint", restore.LostCheckpoint);
        json.WriteStrings("cutRuns", restore.CutRuns);
    }
}
