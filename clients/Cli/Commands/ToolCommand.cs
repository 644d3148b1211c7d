using System.CommandLine;
using System.Text.RegularExpressions;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats;
using FixtureMesh.Hosting;
using Grpc.Core;

namespace FixtureMesh.Cli.Commands;

/// <summary>What every command shares: --json, and the turning of failures into a message and an exit code.</summary>
internal abstract partial class ToolCommand : Command
{
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON value on standard output." };

    protected ToolCommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        Add(_json);
        SetAction(GuardAsync);
    }

    protected Terminal Terminal { get; }

    protected ParseResult Line { get; private set; } = null!;

    protected Outputs Outputs { get; private set; } = null!;

    protected bool HasPrinted { get; private set; }

    /// <summary>Follows the message of a failure.</summary>
    protected string? HowToGoOn { get; set; }

    protected bool WantsJson => Line.GetValue(_json);

    protected abstract Task<int> RunAsync(CancellationToken cancellation);

    protected void Add(params Symbol[] symbols)
    {
        foreach (Symbol symbol in symbols)
        {
            if (symbol is Option option)
                Options.Add(option);
            else
                Arguments.Add((Argument)symbol);
        }
    }

    /// <summary>Prints a result in the form that was asked for.</summary>
    protected int Print(Action<System.Text.Json.Utf8JsonWriter> json, Action text)
    {
        HasPrinted = true;
        if (WantsJson)
        {
            using JsonOutput output = Terminal.BeginJson();
            json(output.Writer);
            output.End();
        }
        else
        {
            text();
        }

        return ExitCode.Done;
    }

    private async Task<int> GuardAsync(ParseResult line, CancellationToken cancellation)
    {
        (Line, Outputs) = (line, new Outputs(InputFile.Track()));
        try
        {
            return await RunAsync(cancellation);
        }
        catch (Exception failure)
        {
            (int code, string message) = Explain(failure, cancellation.IsCancellationRequested);
            message = Outputs.WithoutDrafts(message);
            Terminal.Fail(HowToGoOn is null ? message : $"{message.TrimEnd('.')}. {HowToGoOn}");
            return code;
        }
    }

    private (int Code, string Message) Explain(Exception failure, bool isInterrupted) => failure switch
    {
        RunGoesOnException => (ExitCode.Failed, failure.Message),
        _ when isInterrupted => (ExitCode.Failed, "interrupted"),
        InputException or UsageException or SettingException => (ExitCode.BadInput, failure.Message),
        RpcException { StatusCode: StatusCode.InvalidArgument or StatusCode.NotFound or StatusCode.AlreadyExists } refusal =>
            (ExitCode.BadInput, Field().Replace(refusal.Status.Detail, OptionFor)),
        RpcException { StatusCode: StatusCode.Unauthenticated } refusal =>
            (ExitCode.Failed, "the server needs a valid token, from 'fixturemesh login' or in FIXTUREMESH_TOKEN: "
                + refusal.Status.Detail),
        RpcException { StatusCode: StatusCode.PermissionDenied } refusal when Field().IsMatch(refusal.Status.Detail) =>
            (ExitCode.Failed, Field().Replace(refusal.Status.Detail, OptionFor)),
        RpcException { StatusCode: StatusCode.PermissionDenied } refusal =>
            (ExitCode.Failed, $"the token's role does not allow this: {refusal.Status.Detail}"),
        RpcException { StatusCode: StatusCode.Unimplemented, Status.Detail: "Method is unimplemented." }
            or RpcException { StatusCode: StatusCode.Unimplemented, Status.Detail: "Service is unimplemented." } =>
            (ExitCode.Failed, "this server is too old for this command"),
        RpcException { Status.DebugException: { } cause } =>
            (ExitCode.Failed, $"the server cannot be reached: {cause.GetBaseException().Message}"),
        RpcException call => (ExitCode.Failed, call.Status.Detail),
        IOException or UnauthorizedAccessException => (ExitCode.Failed, failure.Message),
        OutOfMemoryException => (ExitCode.Failed, "this machine has too little memory for this joint"),
        _ => (ExitCode.Failed, $"this is a fault in FixtureMesh; please report it with what follows. {failure}"),
    };

    /// <summary>The API's fields and the options share their names: spec.max_solves is --max-solves.</summary>
    private string OptionFor(Match field)
    {
        string option = "--" + field.Groups["name"].Value.Replace("_seconds", "").Replace('_', '-');
        return Options.Any(known => known.Name == option) ? option + ": " : "";
    }

    [GeneratedRegex(@"^(\w+\.)*(?<name>\w+): ")]
    private static partial Regex Field();
}
