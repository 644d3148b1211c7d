using FixtureMesh.V1;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace FixtureMesh.Hosting.Calls;

/// <summary>
/// The names in a JSON request that its parser would pass over. One that resembles a real field is refused, since its
/// caller meant something by it. Any other is the caller's own, and gets a warning.
/// </summary>
public sealed class UnknownFields
{
    private const string Header = "fixturemesh-warning";
    private const int MostNamed = 30, MostLetters = 60;

    private readonly HashSet<string> _judged = [];
    private readonly List<string> _ignored = [];
    private readonly MessageDescriptor _request;
    private MessageDescriptor? _firstIgnoredIn;

    internal UnknownFields(MessageDescriptor request) => _request = request;

    /// <summary>The warning about a request's fields, if it has one.</summary>
    public static IEnumerable<string> WarningsOf(HttpContext http) =>
        http.Features.Get<UnknownFields>()?.Warning() is string warning ? [warning] : [];

    /// <summary>The same, worded to stand with a result. What was ignored may have been its gaps, or a rule.</summary>
    public static IEnumerable<string> DoubtsOf(ServerCallContext context) =>
        WarningsOf(context.GetHttpContext()).Select(warning => $"in the request, {warning}");

    /// <summary>For a call that records nothing, so that a caller has no use for names of its own.</summary>
    public static void RequireNone(ServerCallContext context)
    {
        if (context.GetHttpContext().Features.Get<UnknownFields>() is not { _ignored: [string first, ..] } unknown)
            return;
        string place = unknown._firstIgnoredIn == unknown._request ? "this call takes" : "the fields here are";
        throw Refusal.Invalid(first, $"is not a field; {place} {NamesOf(unknown._firstIgnoredIn!)}");
    }

    /// <param name="place">The path to the message, such as "spec." or "samples[0].".</param>
    internal void Judge(string name, MessageDescriptor message, Func<string> place)
    {
        name = ShortText.Truncate(name, MostLetters);
        if (!_judged.Add($"{message.Name}.{name}"))
            return;
        string path = place();
        if (message == Uncertainty.Descriptor)
            throw Refusal.Invalid(path + name, $"is not a field; an uncertainty has {NamesOf(message)}");
        if (Meant(name, message, path) is string real)
            throw NoField(path + name, real);
        if (path.Contains(".measured.", StringComparison.Ordinal))
            throw Refusal.Invalid(path + name, $"is not a field; the fields here are {NamesOf(message)}");
        _firstIgnoredIn ??= message;
        _ignored.Add(path + name);
        if (_judged.Count > Limits.UnknownFields)
            throw Refusal.Invalid("request", $"has over {Limits.UnknownFields:N0} names that are not fields");
    }

    /// <param name="areBound">False for a route that takes its whole request from the body.</param>
    internal void JudgeQuery(IQueryCollection query, bool areBound)
    {
        foreach (string name in query.Keys)
        {
            string[] steps = name.Split('.', '[');
            if (Find(_request, steps[0]) is not FieldDescriptor field)
                Judge(name, _request, () => "");
            else if (!areBound)
                throw Refusal.Invalid(field.Name, "must be in the body, and not in the address");
            else if (!LeadsToAField(field, steps[1..]))
                throw NoField(ShortText.Truncate(name, MostLetters), field.JsonName);
        }
    }

    internal void Announce(HttpContext http)
    {
        http.Features.Set(this);
        if (Warning() is string warning)
            http.Response.Headers[Header] = ShortText.ForHeader(warning);
    }

    private static string NamesOf(MessageDescriptor message) =>
        string.Join(", ", message.Fields.InDeclarationOrder().Select(field => field.JsonName));

    private static RpcException NoField(string name, string meant) =>
        Refusal.Invalid(name, $"is not a field (did you mean '{meant}'?)");

    private static FieldDescriptor? Find(MessageDescriptor message, string name) =>
        message.Fields.InDeclarationOrder().FirstOrDefault(field => name == field.Name || name == field.JsonName);

    private static bool IsObject(FieldDescriptor field) => field is { FieldType: FieldType.Message, IsRepeated: false };

    private static bool LeadsToAField(FieldDescriptor from, string[] steps) => steps.Length == 0
        || (IsObject(from) && Find(from.MessageType, steps[0]) is { } next && LeadsToAField(next, steps[1..]));

    /// <summary>The fields of a message and of those within it. Of a list's items, lists and units count.</summary>
    private static IEnumerable<(string Name, string Path)> FieldsWithin(MessageDescriptor message, string path) =>
        message.Fields.InDeclarationOrder().SelectMany(field =>
            FieldsBelow(field, path + field.JsonName).Prepend((field.JsonName, path + field.JsonName)));

    /// <summary>Such a field at the wrong depth, as "scans" beside "samples", holds data that would be lost.</summary>
    private static IEnumerable<(string Name, string Path)> FieldsBelow(FieldDescriptor field, string path)
    {
        if (IsObject(field))
            return FieldsWithin(field.MessageType, path + ".");
        if (field.FieldType != FieldType.Message || field.IsMap)
            return [];
        return field.MessageType.Fields.InDeclarationOrder()
            .Where(inner => inner.IsRepeated || IsUnit(inner) || HasAUnit(inner))
            .SelectMany(inner => FieldsBelow(inner, $"{path}[].{inner.JsonName}")
                .Prepend((inner.JsonName, $"{path}[].{inner.JsonName}")));
    }

    private static bool IsWithin(string field, string path) =>
        Spelling.Fold(field).StartsWith(Spelling.Fold(path), StringComparison.Ordinal);

    private static bool IsUnit(FieldDescriptor field) => field.Name.EndsWith("_unit", StringComparison.Ordinal);

    private static bool HasAUnit(FieldDescriptor field) =>
        IsObject(field) && field.MessageType.Fields.InDeclarationOrder().Any(IsUnit);

    /// <summary>The field that a name resembles most. One beside it comes first, and then one at any depth.</summary>
    private string? Meant(string name, MessageDescriptor message, string path)
    {
        string last = name.Split('.')[^1];
        string? Likeliest(IEnumerable<(string Name, string Path)> fields) => fields
            .Where(field => SimilarNames.Resembles(last, field.Name))
            .OrderByDescending(field => SimilarNames.Closeness(last, field.Name))
            .ThenByDescending(field => SimilarNames.SharedWords(last, field.Name))
            .ThenBy(field => Spelling.Distance(Spelling.Fold(last), Spelling.Fold(field.Name)))
            .ThenByDescending(field => IsWithin(field.Path, path))
            .FirstOrDefault().Path;
        if (!path.Contains('['))
            return Likeliest(FieldsWithin(_request, ""));
        return Likeliest(message.Fields.InDeclarationOrder().Select(field => (field.JsonName, path + field.JsonName)))
            ?? Likeliest(FieldsWithin(_request, "").Where(field => field.Path.Contains('[')));
    }

    private string? Warning()
    {
        string more = _ignored.Count > MostNamed ? $", and {_ignored.Count - MostNamed} more" : "";
        return _ignored.Count == 0
            ? null
            : $"these are not fields, and were ignored: {string.Join(", ", _ignored.Take(MostNamed))}{more}";
    }
}
