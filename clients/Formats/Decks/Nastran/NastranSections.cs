using FixtureMesh.Formats.Matrices.Nastran;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks.Nastran;

/// <summary>What a shell's own card says of its section.</summary>
/// <param name="Offset">Its ZOFFS.</param>
/// <param name="Thickness">The mean of those that it gives at its corners, if it gives any.</param>
/// <param name="IsRelative">Whether that is a multiple of the property's thickness.</param>
internal readonly record struct ShellCard(
    int Partition, int Property, string Offset, double? Thickness, bool IsRelative)
{
    public static ShellCard Of(Card card, int corners)
    {
        const int None = 99;
        (int offset, int flag, int first) = card.Name switch
        {
            "CQUAD4" or "CQUADR" => (7, 9, 10),
            "CTRIA3" or "CTRIAR" => (6, 9, 10),
            "CQUAD8" => (15, 16, 10),
            "CTRIA6" => (9, 13, 10),
            _ => (None, None, None),
        };
        double? thickness = Enumerable.Range(first, corners).Average(field => NastranSections.Number(card[field]));
        int property = Numbers.TryInteger(card[1], out int named) ? named : card.Integer(0);
        return new ShellCard(card.Partition, property, card[offset], thickness, card[flag] == "1");
    }
}

/// <summary>The thickness and offset of Nastran's shells, from PSHELL, PCOMP and PCOMPG.</summary>
internal sealed class NastranSections
{
    public static readonly string[] Names = ["PSHELL", "PCOMP", "PCOMPG"];

    private const int FirstPly = 8;

    private readonly Dictionary<(int Partition, int Id), ShellSection> _properties = [];

    public static double? Number(string field) => Numbers.TryReal(field, out double value) ? value : null;

    public void Add(Card card) =>
        _properties[(card.Partition, card.Integer(0))] = card.Name == "PSHELL" ? Plain(card) : Laminate(card);

    public ShellSection? Of(ShellCard shell)
    {
        ShellSection property = _properties.GetValueOrDefault((shell.Partition, shell.Property));
        double thickness = shell.Thickness * (shell.IsRelative ? property.Thickness : 1) ?? property.Thickness;
        return thickness > 0
            ? new ShellSection(thickness, property.Offset + OffsetOf(shell.Offset, thickness))
            : null;
    }

    /// <summary>OptiStruct may name the face that lies on the grids.</summary>
    private static double OffsetOf(string field, double thickness) => field.ToUpperInvariant() switch
    {
        "TOP" => -thickness / 2,
        "BOTTOM" => thickness / 2,
        _ => Number(field) ?? 0,
    };

    /// <summary>Only OptiStruct has an offset on this card.</summary>
    private static ShellSection Plain(Card card)
    {
        double thickness = Number(card[2]) ?? 0;
        return new ShellSection(thickness, OffsetOf(card[12], thickness));
    }

    /// <summary>A ply with no thickness has that of the ply before. Z0 is where the bottom face lies.</summary>
    private static ShellSection Laminate(Card card)
    {
        (int fieldsPerPly, int thicknessField) = card.Name == "PCOMP" ? (4, 1) : (8, 2);
        (double total, double ply) = (0, 0);
        foreach (string[] fields in card.Fields.Skip(FirstPly).Chunk(fieldsPerPly))
        {
            ply = Number(fields.ElementAtOrDefault(thicknessField) ?? "") ?? ply;
            total += fields.Any(field => field.Length > 0) ? ply : 0;
        }

        total *= card[7].StartsWith("SY", StringComparison.OrdinalIgnoreCase) ? 2 : 1;
        return new ShellSection(total, Number(card[1]) + total / 2 ?? OffsetOf(card[1], total));
    }
}
