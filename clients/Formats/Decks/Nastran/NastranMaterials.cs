using FixtureMesh.Formats.Matrices.Nastran;
using FixtureMesh.Formats.Text;

namespace FixtureMesh.Formats.Decks.Nastran;

/// <summary>
/// The MAT1 of each PSOLID and PSHELL. Only stress needs it, so a card that cannot be read leaves its material unknown.
/// </summary>
internal sealed class NastranMaterials
{
    public static readonly string[] Names = ["MAT1", "PSOLID", "PSHELL"];

    private readonly Dictionary<(bool IsMaterial, int Partition, int Id), Card> _cards = [];

    public void Add(Card card)
    {
        if (Numbers.TryInteger(card[0], out int id))
            _cards[(card.Name == "MAT1", card.Partition, id)] = card;
    }

    public IsotropicMaterial? Of(Element element)
    {
        (int partition, int id) = element.Property;
        if (_cards.GetValueOrDefault((false, partition, id)) is not Card property)
            return null;

        // A shell that bends with another material or inertia than it stretches with is a sandwich or a laminate.
        bool isUniform = property.Name == "PSOLID"
            || (property[3] == property[1] && NastranSections.Number(property[4]) is null or 1);
        return isUniform && Numbers.TryInteger(property[1], out int material)
            && _cards.GetValueOrDefault((true, partition, material)) is Card card
            ? Completed(card)
            : null;
    }

    /// <summary>Any two of E, G and ν give the third.</summary>
    private static IsotropicMaterial? Completed(Card card)
    {
        (double? young, double? shear, double? poisson) =
            (NastranSections.Number(card[1]), NastranSections.Number(card[2]), NastranSections.Number(card[3]));
        return IsotropicMaterial.Of(young ?? 2 * shear * (1 + poisson), poisson ?? young / (2 * shear) - 1);
    }
}
