using Google.Protobuf;
using Google.Protobuf.Reflection;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace FixtureMesh.Gateway.OpenApi;

/// <summary>The comment above each service, call, message, field, enum and value of the protos.</summary>
internal sealed class ProtoComments
{
    private readonly Dictionary<string, string> _byFullName;

    public ProtoComments()
    {
        using Stream stored = EmbeddedFiles.Open("protos.binpb");
        IEnumerable<ByteString> files = FileDescriptorSet.Parser.ParseFrom(stored).File.Select(f => f.ToByteString());
        _byFullName = FileDescriptor.BuildFromByteStrings(files)
            .SelectMany(DeclaredIn)
            .ToDictionary(each => each.FullName, each => Unwrap(each.Declaration?.LeadingComments ?? ""));
    }

    /// <summary>Empty if it has none.</summary>
    public string Of(IDescriptor declared) => _byFullName.GetValueOrDefault(declared.FullName, "");

    private static IEnumerable<DescriptorBase> DeclaredIn(FileDescriptor file) =>
        file.Services.Concat<DescriptorBase>(file.MessageTypes).Concat(file.EnumTypes).SelectMany(WithMembers);

    private static IEnumerable<DescriptorBase> WithMembers(DescriptorBase declared)
    {
        IEnumerable<DescriptorBase> members = declared switch
        {
            ServiceDescriptor service => service.Methods,
            EnumDescriptor choice => choice.Values,
            MessageDescriptor type => [.. type.Fields.InDeclarationOrder(), .. type.NestedTypes, .. type.EnumTypes],
            _ => [],
        };
        return members.SelectMany(WithMembers).Prepend(declared);
    }

    /// <summary>Joins the lines of each paragraph, which were broken only for the margin.</summary>
    private static string Unwrap(string comment)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        string[] paragraphs = comment.ReplaceLineEndings("\n").Split("\n\n", Tidy);
        return string.Join("\n\n", paragraphs.Select(paragraph => string.Join(' ', paragraph.Split('\n', Tidy))));
    }
}
