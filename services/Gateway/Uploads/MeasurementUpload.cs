using FixtureMesh.Checking;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Gaps;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Gateway.Routes;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Gateway.Uploads;

/// <summary>Gives a stored joint the gaps of an uploaded table for each interface, as --gaps does.</summary>
internal sealed class MeasurementUpload(
    HttpContext http, FixtureMeshClient client, GetModelResponse stored, UploadedFiles files, GapFiles tables)
{
    private const string Field = "gaps";

    private CancellationToken Cancellation => http.RequestAborted;

    public static async Task ServeAsync(HttpContext http, FixtureMeshClient client)
    {
        await UploadedFiles.RequireSubmitterAsync(client, http.RequestAborted);
        GetModelResponse stored = await StoredJoints.ModelOfAsync(http, client);
        var options = new UploadOptions(http.Request.Query);
        options.Check(new JointStack(stored.Joint).Interfaces.Length);
        using var files = new UploadedFiles(http, Field);
        await files.ReceiveAsync("a file for each interface", sent => NameOf(sent, files.Names));
        var upload = new MeasurementUpload(http, client, stored, files, options.For([.. files.Names]));
        await (options.ValidateOnly ? upload.TryAsync(options) : upload.StoreAsync(options));
    }

    private static string NameOf(string sent, IReadOnlyList<string> others)
    {
        Refusal.Unless(others.Count < Limits.Interfaces, Field, $"may be up to {Limits.Interfaces} files");
        string name = UploadedFiles.LabelOf(sent, Field);

        // Two interfaces may have files of one name. A sample can be named after its file, so that part stays.
        return others.Contains(name) ? $"file {others.Count + 1}/{name}" : name;
    }

    private async Task<JointDraft> ReadAsync(UploadOptions options)
    {
        JointDraft draft =
            await files.ReadAsync(() => JointReader.FromStored(stored.Model.ModelId, stored.Joint, tables));
        draft.Upload.GapTables[0].Warnings.AddRange(options.Warnings());
        return draft;
    }

    private async Task StoreAsync(UploadOptions options)
    {
        JointDraft draft = await ReadAsync(options);
        Model model = await draft.StoreAsync(client, null, Cancellation);
        await http.AnswerAsync(new UploadedGaps
        {
            ModelId = model.ModelId,
            Samples = { draft.Joint.Samples },
            Warnings = { draft.Measurements.Warnings() },
        });
    }

    /// <summary>Says what was understood, also beside a refusal, since that is when a user must correct it.</summary>
    private async Task TryAsync(UploadOptions options)
    {
        JointDraft? draft = null;
        try
        {
            draft = await ReadAsync(options);
            await http.AnswerAsync(await DescribeAsync(await draft.TryAsync(client, Cancellation), draft));
        }
        catch (InputException refusal) when (tables.Paths.Count == stored.Joint.GapArrayIds.Count)
        {
            var answer = new RefusedUpload { Code = (int)StatusCode.InvalidArgument, Message = refusal.Message };
            answer.Tables.AddRange(await ReadingsAsync(draft));
            await http.AnswerAsync(answer, StatusCodes.Status400BadRequest);
        }
    }

    private async Task<UploadedGaps> DescribeAsync(ReplaceGapsResponse tried, JointDraft draft)
    {
        TableReading[] readings = await ReadingsAsync(draft);
        Interface[] pairs = new JointStack(stored.Joint).Interfaces;
        foreach (Measurement record in tried.Model.Measurements)
        {
            int nodes = pairs[record.InterfaceIndex].Nodes.Length;
            readings[record.InterfaceIndex].Gaps.AddRange(await WidestGapsAsync(record.GapArrayId, nodes));
        }

        var used = new GapsUsed { Samples = tried.Samples.Count, Aircraft = { tried.Samples } };
        used.Measurements.AddRange(tried.Model.Measurements);
        return new UploadedGaps
        {
            Samples = { tried.Samples },
            Warnings = { draft.Measurements.Warnings() },
            Tables = { readings },
            IsUnnamed = used.IsUnnamed(),
        };
    }

    private Task<TableReading[]> ReadingsAsync(JointDraft? draft) =>
        files.ReadAsync(() => tables.Paths.Select((_, pair) => TableReadings.Of(tables, pair, draft)).ToArray());

    private async Task<double[]> WidestGapsAsync(string arrayId, int nodes)
    {
        double[] widest = [.. Enumerable.Repeat(double.NegativeInfinity, nodes)];
        await foreach (double[] aircraft in client.Models.RowsAsync(arrayId, nodes, Cancellation))
        {
            for (int node = 0; node < nodes; node++)
                widest[node] = Math.Max(widest[node], aircraft[node]);
        }

        return widest;
    }
}
