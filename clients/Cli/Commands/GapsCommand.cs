using System.CommandLine;
using FixtureMesh.Cli.Output;
using FixtureMesh.Embedded;
using FixtureMesh.Formats.Gaps;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Commands;

internal sealed class GapsCommand : ToolCommand
{
    private const int MostMeasurements = 1000;

    private readonly Argument<string> _joint = new("JOINT") { Description = "A joint file, whose gaps are the measurements." };
    private readonly Option<string> _out = new("--out")
    {
        Description = "The table to write. A stack gets one per interface, numbered.",
        HelpName = "FILE.csv",
        Required = true,
    };
    private readonly Option<long?> _samples = Inputs.Count("--samples", "How many gaps to draw. [default: 100]", most: Limits.Samples);
    private readonly Option<long?> _modes = Inputs.Count("--modes", "Keep only the N largest principal modes. [default: all]", least: 0, most: int.MaxValue);
    private readonly Option<double?> _mean = Inputs.Amount("--mean", "MM", "Leave the measurements out, and start from this uniform gap.", allowsZero: true);
    private readonly Option<double?> _roughness = Inputs.Amount(
        "--roughness", "MM", "The standard deviation of the random roughness. [default: 0]", allowsZero: true);
    private readonly Option<double?> _length = Inputs.Amount(
        "--correlation-length", "MM", "The distance at which the roughness's correlation has fallen to 0.61.");
    private readonly Option<long?> _seed = Inputs.Seed();

    public GapsCommand(Terminal terminal)
        : base("gaps", "Grow a few measured gaps into a cloud of likely ones, for --gaps.", terminal) => Add(_joint, _out, _samples, _modes, _mean, _roughness, _length, _seed);

    protected override Task<int> RunAsync(CancellationToken cancellation)
    {
        (double roughness, double? length, int samples) = (Line.GetValue(_roughness) ?? 0, Line.GetValue(_length), (int)(Line.GetValue(_samples) ?? 100));
        if (roughness > 0 != length is not null)
            throw new UsageException("--roughness and --correlation-length go together");
        JointDraft draft = JointReader.Read(Line.GetRequiredValue(_joint), readsParts: false);
        string[] doubts = Line.GetValue(_mean) is null ? [.. draft.FitHere(cancellation).Measurements.Warnings()] : [];
        draft.Warnings.Concat(doubts).ToList().ForEach(Terminal.Warn);
        Joint joint = draft.Joint;
        if (Limits.Excess(0, 0, 0, samples, new JointStack(joint).ContactPoints) is string excess)
            throw new UsageException($"--samples: {excess}");

        int mostModes = (int)(Line.GetValue(_modes) ?? int.MaxValue);
        var cloud = new GapDrawer(joint, Measurements(draft), mostModes, Line.GetValue(_seed) ?? 1);
        if (cloud.Modes == 0 && roughness == 0)
            throw new UsageException("every sample would be the same: give two or more measured gaps, or --roughness and --correlation-length");
        double[][] gaps =
        [
            .. Enumerable.Range(0, samples)
                .TakeWhile(_ => !cancellation.IsCancellationRequested)
                .Select(_ => cloud.Draw(roughness, length ?? 1)),
        ];
        cancellation.ThrowIfCancellationRequested();
        string[] files = WriteTables(joint, gaps, doubts);
        (double least, double largest) = (gaps.Min(gap => gap.Min()), gaps.Max(gap => gap.Max()));
        if (least < 0)
            Terminal.Warn($"some drawn gaps are negative, down to {least:G3} mm, and will be taken as interferences");
        return Task.FromResult(Print(
            json =>
            {
                json.WriteStrings("files", files);
                json.WriteNumber("samples", samples);
                json.WriteNumber("modes", cloud.Modes);
                json.WriteNumber("varianceKept", cloud.VarianceKept);
                json.WriteNumber("initialMinGap", least);
                json.WriteNumber("initialMaxGap", largest);
            },
            () => Terminal.WriteFacts(
            [
                ("Wrote", string.Join(", ", files)),
                ("Gaps", $"{least:G4} to {largest:G4} mm in {Words.Count(samples, "sample")}"),
                ("Modes", $"{cloud.Modes}, with {Words.Percent(cloud.VarianceKept)} of the measured variance"),
            ])));
    }

    private double[][] Measurements(JointDraft draft)
    {
        Joint joint = draft.Joint;
        var stack = new JointStack(joint);
        if (Line.GetValue(_mean) is double mean)
            return [[.. Enumerable.Repeat(mean, stack.ContactPoints)]];
        double[] GapsOf(int sample) =>
        [
            .. joint.GapArrayIds.Zip(stack.Interfaces, (id, face) => (Id: id, Count: face.Nodes.Length))
                .SelectMany(face => draft.Upload.Arrays[face.Id].Slice(sample * face.Count, face.Count).ToArray()),
        ];
        return joint.Samples.Count <= MostMeasurements
            ? [.. joint.Samples.Select((_, sample) => GapsOf(sample))]
            : throw new UsageException($"a cloud is grown from up to {MostMeasurements} measured gaps; with more, use them as they are");
    }

    /// <summary>The tables belong together, so none replaces an earlier one until all are whole.</summary>
    private string[] WriteTables(Joint joint, double[][] gaps, string[] doubts)
    {
        string path = Line.GetRequiredValue(_out);
        string Numbered(int face) => $"{Path.ChangeExtension(path, null)}-{face + 1}{Path.GetExtension(path)}";
        int pairs = new JointStack(joint).Interfaces.Length;
        string[] paths = pairs == 1 ? [path] : [.. Enumerable.Range(0, pairs).Select(Numbered)];
        List<OutputFile> tables = [];
        try
        {
            foreach ((int face, string name) in paths.Index())
            {
                tables.Add(Outputs.Open(name));
                WriteTable(tables[face], joint, gaps, face, face == 0 ? doubts : []);
            }

            tables.ForEach(table => table.Commit());
            return paths;
        }
        finally
        {
            tables.ForEach(table => table.Dispose());
        }
    }

    /// <param name="doubts">
    /// Those about the measurements. They get a last column, so that they stay with the cloud.
    /// </param>
    private static void WriteTable(OutputFile table, Joint joint, double[][] gaps, int face, string[] doubts)
    {
        Interface[] interfaces = new JointStack(joint).Interfaces;
        int first = interfaces.Take(face).Sum(earlier => earlier.Nodes.Length);
        string[] notes = [.. doubts.Bounded(interfaces[face].Nodes.Length)];
        string?[] Last(string? cell) => notes.Length > 0 ? [cell] : [];
        table.WriteRow(["node", .. gaps.Select((_, at) => $"s{at + 1} [mm]"), .. Last(GapTableReader.WarningHeading)]);
        foreach ((int index, int node) in interfaces[face].Nodes.Index())
        {
            IEnumerable<object> drawn = gaps.Select(gap => (object)Math.Round(gap[first + index], 6));
            table.WriteRow([joint.Nodes[node].Id, .. drawn, .. Last(notes.ElementAtOrDefault(index))]);
        }

        table.Flush();
    }
}
