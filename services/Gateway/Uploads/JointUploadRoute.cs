using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Gateway.Routes;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Gateway.Uploads;

/// <summary>Reads, stores and checks a joint from a folder's files, a zip of them, or an example.</summary>
internal static class JointUploadRoute
{
    public const string Field = "joint";
    private const string UsualName = "joint.json", Example = "example", Strain = "strain";
    private const string Options = $"'{Field}', '{Example}' and '{Strain}'";
    private const int MostFiles = 10_000, LongestName = 1000;

    public static async Task ServeAsync(HttpContext http, FixtureMeshClient client)
    {
        await UploadedFiles.RequireSubmitterAsync(client, http.RequestAborted);
        if (http.Request.Query.Keys.Except([Field, Example, Strain]).FirstOrDefault() is string unknown)
            throw Refusal.Invalid(Spelling.Fold(unknown), $"is not an option; there are {Options}");
        PartDetails details = UploadOptions.IsOn(http.Request.Query, Strain) ? PartDetails.Insides : PartDetails.None;
        using var files = new UploadedFiles(http, Field);
        await ReceiveAsync(http, files);
        string[] joints = [.. files.Names.Where(name => HasEnding(name, ".json")).Order(StringComparer.Ordinal)];
        try
        {
            string joint = Choose(joints, $"{http.Request.Query[Field]}");
            JointDraft draft = await files.ReadAsync(() => JointReader.Read(joint, details: details));
            Model model = await draft.StoreAsync(client, null, http.RequestAborted);
            CheckedJoint answer = await StoredJoints.CheckAsync(client, model.ModelId, draft, http.RequestAborted);
            await http.AnswerAsync(new CheckedJoint(answer) { Joint = joint, Joints = { joints } });
        }
        catch (InputException refusal)
        {
            var answer = new RefusedUpload { Code = (int)StatusCode.InvalidArgument, Message = refusal.Message };
            answer.Joints.AddRange(joints);
            await http.AnswerAsync(answer, StatusCodes.Status400BadRequest);
        }
    }

    /// <summary>Checks a file's path within the upload.</summary>
    public static string NameOf(string sent, int filesSoFar)
    {
        Refusal.Unless(filesSoFar < MostFiles, Field, $"may have up to {MostFiles:N0} files");
        string? name = sent.Length <= LongestName && !sent.Any(char.IsControl) ? Confinement.NameOf(sent) : null;
        return name is [_, ..]
            ? name
            : throw Refusal.Invalid(Field, $"the file {InputException.Quote(sent)} needs a name within the upload");
    }

    private static async Task ReceiveAsync(HttpContext http, UploadedFiles files)
    {
        if ($"{http.Request.Query[Example]}" is [_, ..] example)
        {
            await Examples.AddAsync(example, files);
            return;
        }

        const string Form = "the joint's files under their paths, or one zip of them";
        await files.ReceiveAsync(Form, sent => NameOf(sent, files.Names.Count));
        if (files.Names is [string only] && HasEnding(only, ".zip"))
            await ZipUpload.UnpackAsync(only, files);
    }

    private static bool HasEnding(string name, string ending) =>
        name.EndsWith(ending, StringComparison.OrdinalIgnoreCase);

    private static string Choose(string[] joints, string asked)
    {
        bool IsCalled(string name, string wanted) => name == wanted || HasEnding(name, $"/{wanted}");
        string[] called = Array.FindAll(joints, name => IsCalled(name, asked.Length > 0 ? asked : UsualName));
        string[] candidates = called.Length == 0 && asked.Length == 0 ? joints : called;
        string wantedFile = asked.Length > 0 ? InputException.Quote(asked) : $"such as {UsualName}";
        return candidates switch
        {
            [string only] => only,
            [] => throw new InputException("the upload", null, $"it holds no joint file {wantedFile}"),
            _ => throw new InputException("the upload", null, "it holds several joint files; choose one of "
                + string.Join(", ", candidates.Take(20))),
        };
    }
}
