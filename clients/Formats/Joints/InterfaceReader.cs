using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>
/// Says which pair of parts each entry of "gaps" is of, and sees that every pair that touches has one.
/// </summary>
internal static class InterfaceReader
{
    public static void Read(JsonEntry gaps, JointDraft draft)
    {
        Joint joint = draft.Joint;
        Interface[] touching = new JointStack(joint).Touching;
        bool AreInTurn(IEnumerable<Interface> faces) => faces.Select(face => (face.Upper, face.Lower))
            .SequenceEqual(joint.Parts.Skip(1).Select((_, upper) => (upper, upper + 1)));
        if (joint.Parts.Where((_, part) => !touching.Any(face => face.Upper == part || face.Lower == part))
            .FirstOrDefault() is Part alone)
            throw new InputException(draft.FileOf("joint")!, "parts", $"{alone.Name} shares no node with another part");

        string pairs = string.Join("; ", touching.Select(joint.NameOf));
        JsonEntry[] entries = gaps.Items();
        if (!entries.Any(entry => entry.IsObject && entry["between"] is not null))
        {
            if (!AreInTurn(touching))
                throw gaps.Error($"say with \"between\" which pair each entry is of; these touch: {pairs}");
            if (entries.Length != touching.Length)
                throw gaps.Error(GapReader.WrongTableCount(joint, entries.Length));
            return;
        }

        List<Interface> listed = [];
        foreach (JsonEntry entry in entries)
        {
            JsonEntry between = entry.IsObject
                ? entry.Require("between")
                : throw entry.Error("it needs \"between\" too");
            int[] pair = PairOf(between, joint);
            Interface face = Array.Find(touching, face => face.Upper == pair[0] && face.Lower == pair[1])
                ?? throw between.Error($"these two touch at no node; those that do are: {pairs}");
            listed.Add(listed.Contains(face) ? throw between.Error("this pair has an entry already") : face);
        }

        if (touching.Except(listed).FirstOrDefault() is Interface unlisted)
        {
            throw gaps.Error($"{joint.NameOf(unlisted)} touch at {unlisted.Nodes.Length:N0} nodes, such as "
                + $"{joint.Nodes[unlisted.Nodes[0]].Id}, and have no entry"
                + (draft.IsDerived ? "; if they only lie near each other, give a smaller \"reach\"" : ""));
        }

        if (!AreInTurn(listed))
            joint.Interfaces.AddRange(listed.Select(face => new PartPair { Upper = face.Upper, Lower = face.Lower }));
    }

    /// <summary>A gap is the same from either side, so the two may be named in any order.</summary>
    private static int[] PairOf(JsonEntry between, Joint joint)
    {
        int PartNamed(JsonEntry name) =>
            joint.Parts.Index().Where(part => part.Item.Name == name.Text()).ToArray() switch
            {
                [var only] => only.Index,
                [] => throw name.Error(
                    $"there is no such part; there are {string.Join(", ", joint.Parts.Select(part => part.Name))}"),
                _ => throw name.Error("several parts have this name"),
            };
        return between.Items() is { Length: 2 } names
            ? [.. names.Select(PartNamed).Order()]
            : throw between.Error("expected the names of two parts");
    }
}
