namespace FixtureMesh.Cli.Output;

/// <summary>Opens the files that one command writes, and sees that none replaces an input or another output.</summary>
/// <param name="inputs">Grows as the command reads, so open the outputs after the inputs.</param>
internal sealed class Outputs(IEnumerable<string> inputs)
{
    private readonly List<OutputFile> _opened = [];
    private List<(string Path, string What)> _kept = [];

    /// <summary>Keeps a file, or a folder and all in it, from being written.</summary>
    public void Keep(string path, string what) => _kept.Add((path, what));

    /// <inheritdoc cref="OutputFile.WithoutDraft"/>
    public string WithoutDrafts(string message) => _opened.Aggregate(message, (text, file) => file.WithoutDraft(text));

    public OutputFile? OpenIfGiven(string? path) => path is null ? null : Open(path);

    /// <summary>
    /// For new files in any number. It is not remembered, so the caller sees that each has its own name.
    /// </summary>
    public OutputFile OpenOneOfMany(string path) => new Outputs(inputs) { _kept = [.. _kept] }.Open(path);

    public OutputFile Open(string path)
    {
        try
        {
            string target = RealPath.Of(path);
            var read = inputs.Distinct().Select(input => (input, "an input of this command"));
            foreach ((string kept, string what) in _kept.Concat(read))
            {
                if (RealPath.IsWithin(target, RealPath.Of(kept)))
                    throw new UsageException($"{path} is {what}, and is left as it is; choose another file");
            }

            var file = new OutputFile(path, target);
            _opened.Add(file);
            if (!file.IsDevice)
                Keep(target, "another output of this command");
            return file;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"{path} cannot be written: {failure.Message}");
        }
    }
}
