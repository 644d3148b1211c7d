using System.Text.Json;
using FixtureMesh.Cli.Output;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Straining;
using FixtureMesh.Sdk;
using FixtureMesh.V1;
using Grpc.Core;

namespace FixtureMesh.Cli.Features.Straining;

/// <summary>The files of load cards: one for each part that is not rigid, with a load case for each aircraft.</summary>
internal sealed class LoadCardFiles : ILayoutDetail
{
    private static readonly string[] NastranEndings = [".bdf", ".dat", ".nas", ".blk"];
    private readonly bool _isNastran;
    private readonly PartFile[] _parts;

    /// <param name="path">With cards.inp, the cards of the part "skin" go to cards-skin.inp.</param>
    public LoadCardFiles(string path, JointDraft draft, Func<string, OutputFile> open)
    {
        string ending = Path.GetExtension(path);
        _isNastran = NastranEndings.Contains(ending, StringComparer.OrdinalIgnoreCase);
        if (!_isNastran && !ending.Equals(".inp", StringComparison.OrdinalIgnoreCase))
            throw new UsageException("--load-cards: name a file that ends in .inp for Abaqus, or in .bdf for Nastran");
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        PartFile FileOf(int index, Part part)
        {
            string word =
                string.Concat(part.Name.Take(60).Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'));
            string own = $"{path[..^ending.Length]}-{word}{(taken.Add(word) ? "" : $"_{index + 1}")}{ending}";
            return new PartFile(index, part.Name, own, new LoadCards(draft, index), open(own));
        }

        _parts = [.. draft.Joint.Parts.Index().Where(at => !at.Item.Rigid).Select(at => FileOf(at.Index, at.Item))];
    }

    public async Task<LoadCardFiles> WriteAsync(
        FixtureMeshClient client, SolvedLayout solved, CancellationToken cancellation)
    {
        var request = new SolvePartForcesRequest
        {
            ModelId = solved.ModelId,
            Layout = solved.Layout,
            Criterion = solved.Criterion,
        };
        using var call = client.Solver.SolvePartForces(request, cancellationToken: cancellation);
        ILookup<int, SolvePartForcesResponse> byPart = await call.ResponseStream.ReadAllAsync(cancellation)
            .ToLookupAsync(forces => forces.Part, cancellationToken: cancellation);
        foreach (PartFile part in _parts)
        {
            var aircraft =
                byPart[part.Index].Select(own => (solved.Joint.Samples[own.Sample], (IList<double>)own.Forces));
            part.File.Write(_isNastran ? part.Cards.ForNastran(aircraft) : part.Cards.ForAbaqus(aircraft));
        }

        Array.ForEach(_parts, part => part.File.Commit());
        return this;
    }

    public void Write(Utf8JsonWriter json) => json.WriteObjects("loadCards", _parts, part =>
    {
        json.WriteString("part", part.Name);
        json.WriteString("file", part.Path);
        json.WriteBoolean("onTheJointsNodes", part.Cards.AreOnTheJointsNodes);
    });

    public void Print(Terminal terminal)
    {
        const string OwnNodes = ". It has no FE model here, so the cards name the joint's own nodes";
        terminal.WriteLine();
        foreach (PartFile part in _parts)
            terminal.WriteLine(
                $"Load cards of {part.Name}: {part.Path}{(part.Cards.AreOnTheJointsNodes ? OwnNodes : "")}");
    }

    private sealed record PartFile(int Index, string Name, string Path, LoadCards Cards, OutputFile File);
}
