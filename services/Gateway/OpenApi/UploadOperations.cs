using System.Text.Json.Nodes;
using FixtureMesh.V1;
using Google.Protobuf.Reflection;
using static FixtureMesh.Gateway.OpenApi.Operation;
using static FixtureMesh.Gateway.OpenApi.Parameter;
using static FixtureMesh.Gateway.OpenApi.Shapes;

namespace FixtureMesh.Gateway.OpenApi;

/// <summary>The routes whose body is not JSON, but bytes or a form of files.</summary>
internal sealed class UploadOperations(Schemas schemas)
{
    private const string Tag = PlainOperations.Tag;

    public IEnumerable<Operation> All() => [ArrayUpload(), JointUpload(), GapUpload(), ShimUpload()];

    private Operation ArrayUpload() => new(
        HttpMethods.Post, "/v1/arrays", "UploadArray", ModelService.Descriptor.Name,
        "Stores an array of IEEE 754 doubles, little-endian. The request needs a Content-Length.")
    {
        Body = Content("application/octet-stream", Bytes()),
        Answer = Answer("The array is stored durably.", UploadArrayResponse.Descriptor),
    };

    private Operation JointUpload() => new(
        HttpMethods.Post, "/v1/joints", "UploadJoint", Tag, "Reads a joint from its files, and stores it.")
    {
        Parameters =
        [
            InQuery("joint", Text(), "The joint file to read, if the upload has several."),
            InQuery("example", Text(), "In place of the form: one of the joints that ListExamples names."),
            InQuery("strain", Flag(), "Stores the parts' insides too, so that a run can give their strain."),
        ],
        Body = Form("The joint's files, each with its path as its file name, or one zip of them."),
        IsBodyRequired = false,
        Answer = Answer("The model, and what `fixturemesh check` says of it.", CheckedJoint.Descriptor),
        BadRequest = Refused(),
    };

    private Operation GapUpload() => new(
        HttpMethods.Post, "/v1/models/{modelId}/measurements", "UploadMeasurement", Tag,
        "Stores a model with the gaps of uploaded tables.")
    {
        Parameters =
        [
            PlainOperations.ModelId(),
            InQuery("name", Text(), "The aircraft's name."),
            InQuery("gapUnit", Text(), "The unit of the gaps, such as mm or inch."),
            InQuery("gapColumn", ListOf(Text()), "The heading of a column that holds gaps."),
            InQuery("coordinateUnit", Text(), "The unit of the coordinates."),
            InQuery("readAs", ListOf(Text()), "What another column holds, such as x=Station."),
            InQuery("headings", Text(), "The headings of a table that has none, such as x,y,z,gap."),
            InQuery("gapSheet", ListOf(Text()), "The workbook's sheet: one for all tables, or one for each."),
            InQuery("gapRows", ListOf(Text()), "The rows, such as 5-204: one range for all tables, or one for each."),
            InQuery("decimalMark", Text(), "The decimal mark: a point or a comma."),
            InQuery("measuredWith", Text(), "The holes whose fasteners were in place, such as H1,H2."),
            InQuery("validateOnly", Flag(), "Says what was understood, and stores no model."),
        ],
        Body = Form("A table of gaps for each interface, in order."),
        Answer = Answer("The new model, or what was understood.", UploadedGaps.Descriptor),
        BadRequest = Refused(),
    };

    private Operation ShimUpload() => new(
        HttpMethods.Post, "/v1/models/{modelId}/shim-table", "UploadShimTable", Tag,
        "Stores a model with the shims of an uploaded table, as they were made.")
    {
        Parameters = [PlainOperations.ModelId()],
        Body = Form("One table, with the columns node and thickness."),
        Answer = Answer("The new model, and what `fixturemesh check` says of it.", CheckedJoint.Descriptor),
    };

    private static JsonObject Form(string files) =>
        Content("multipart/form-data", ObjectOf(("files", ListOf(Bytes()).Described(files))));

    private JsonObject Answer(string description, MessageDescriptor message) =>
        Response(description, Content(Json, schemas.Of(message)));

    private JsonObject Refused() => Response(
        "The upload was refused. If a file is at fault, the answer may say how much was understood.",
        Content(Json, AnyOf(schemas.Of(RefusedUpload.Descriptor), Refusals.Schema(schemas))));
}
