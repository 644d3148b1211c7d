using System.CommandLine;
using System.Globalization;
using FixtureMesh.Cli.Commands;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Features.Straining;

/// <summary>The options that ask for the parts' strain and the contact pressure, or limit them.</summary>
internal sealed class StrainOptions
{
    private readonly Option<bool> _strain = new("--strain")
    {
        Description = "Give each part's largest strain, with its place and a map, and the contact pressure.",
    };
    private readonly Option<double?> _limit =
        Inputs.Amount("--max-strain", "MICROSTRAIN", "The largest strain allowed in any part.");
    private readonly Option<string[]> _partLimits = Inputs.Text<string[]>(
        "--part-max-strain", "PART=MICROSTRAIN", "A part's own limit, as in skin=2500. Repeat it for each part.");
    private readonly Option<double?> _pressure =
        Inputs.Amount("--max-pressure", "MPA", "The largest contact pressure allowed: a node's force over its area.");

    public Option<string> Table { get; } =
        Inputs.Text<string>("--strain-table", "FILE.csv", "Write the strain of every face. It implies --strain.");

    public Option<string> LoadCards { get; } = Inputs.Text<string>(
        "--load-cards", "FILE.inp|bdf",
        "Write the forces on each part for Abaqus or Nastran. The part's name is added to that of the file.");

    public Option[] OfTheTarget => [_strain, _limit, _partLimits, _pressure];

    public Option[] Files => [Table, LoadCards];

    /// <summary>What must be read of the joint's parts.</summary>
    public PartDetails DetailsFor(ParseResult line, Criterion criterion) =>
        (criterion.WantsInsides() ? PartDetails.Insides : PartDetails.None)
        | (line.GetValue(LoadCards) is null ? PartDetails.None : PartDetails.LoadPaths);

    public void Apply(ParseResult line, Criterion criterion)
    {
        criterion.Strain = line.GetValue(_strain) || line.GetValue(Table) is not null;
        criterion.MaxStrain = line.GetValue(_limit) ?? 0;
        criterion.MaxPressure = line.GetValue(_pressure) ?? 0;
        foreach ((string part, double limit) in (line.GetValue(_partLimits) ?? []).Select(PartLimit))
        {
            if (!criterion.PartMaxStrain.TryAdd(part, limit))
                throw new UsageException($"--part-max-strain: {part} is given twice");
        }
    }

    private static (string Part, double Limit) PartLimit(string given)
    {
        int sign = given.LastIndexOf('=');
        bool isNumber =
            double.TryParse(given.AsSpan(sign + 1), NumberStyles.Float, CultureInfo.InvariantCulture, out double limit);
        return sign > 0 && isNumber
            ? (given[..sign].Trim(), limit)
            : throw new UsageException(
                $"--part-max-strain: expected a part and its limit, as in skin=2500, not '{given}'");
    }
}
