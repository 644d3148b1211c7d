using System.Diagnostics.CodeAnalysis;
using FixtureMesh.V1;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;

namespace FixtureMesh.Hosting.Calls;

/// <summary>Answers to bad requests. Each names the field, in its message and in a BadRequest detail.</summary>
public static class Refusal
{
    public static RpcException Invalid(string field, string problem) => Of(StatusCode.InvalidArgument, field, problem);

    public static RpcException NotFound(string field, string problem) => Of(StatusCode.NotFound, field, problem);

    public static RpcException Of(StatusCode code, string field, string problem)
    {
        string description = ShortText.ForStatus(problem);
        var violation = new BadRequest.Types.FieldViolation { Field = field, Description = description };
        return new Google.Rpc.Status
        {
            Code = (int)code,
            Message = $"{field}: {violation.Description}",
            Details = { Any.Pack(new BadRequest { FieldViolations = { violation } }) },
        }.ToRpcException();
    }

    public static void Unless([DoesNotReturnIf(false)] bool isValid, string field, string problem)
    {
        if (!isValid)
            throw Invalid(field, problem);
    }

    /// <summary>Returns the id of a model or array. Only an id that passed here may become part of a file name.</summary>
    public static string Hash(string id, string field) =>
        Hashes.IsWellFormed(id) ? id : throw Invalid(field, "must be a SHA-256 hash: 64 lower-case hex digits");

    /// <summary>Returns a text that is to be recorded, without the spaces around it.</summary>
    public static string Line(string text, string field, int most) =>
        text.Length <= most && !text.Any(char.IsControl)
            ? text.Trim()
            : throw Invalid(field, $"must be up to {most} characters on one line");

    public static int PageSize(int requested) => requested switch
    {
        0 => 50,
        > 0 and <= 1000 => requested,
        _ => throw Invalid("page_size", "must be from 0 to 1000"),
    };
}
