using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Formats.Gaps;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Joints;

/// <summary>
/// Reads the initial gaps: for each interface a table by node, by hole or by measured point, or a number.
/// </summary>
internal static class GapReader
{
    public static void Read(JsonEntry[] entries, JointDraft draft)
    {
        draft.Upload.AreOwnGaps = true;
        foreach (JsonEntry entry in entries)
        {
            if (UniformGapOf(entry, draft) is double gap)
                draft.AddGaps(new PointTable(new GapTable { Uniform = gap }, default), table: null);
            else
                Add(draft.Open(SourceOf(entry, draft), GapTableReader.Layouts), ChosenIn(entry), draft);
        }
    }

    /// <summary>
    /// A stored joint no longer knows its file's units, so these tables are in mm unless they or their user say
    /// otherwise.
    /// </summary>
    /// <param name="own">The entries of the joint's own gaps, if it is read from its file.</param>
    public static void ReadFiles(GapFiles files, JsonEntry[] own, JointDraft draft)
    {
        if (files.Paths.Count != new JointStack(draft.Joint).Interfaces.Length)
            throw new InputException(files.Paths[0], null, WrongTableCount(draft.Joint, files.Paths.Count));
        NoteFastenersInPlace(files, draft.Joint);
        foreach ((int pair, string path) in files.Paths.Index())
        {
            GapFiles said = files.About(pair);
            Table file = draft.Open(said.SourceOf(pair), GapTableReader.Layouts);
            GapTable table = Add(file, said.Columns, draft);
            if (table is { Aircraft.Count: 1, Points.NamesAircraft: false } && TitledAircraft.Of(file) is string titled)
                (table.Aircraft[0], table.Points.NamesAircraft) = (titled, true);
            table.KnownGap = pair < own.Length ? SizeOf(own[pair], draft) : 0;
            if (files.Aircraft is string name)
                Name(table, name, path);
        }
    }

    public static string WrongTableCount(Joint joint, int tables)
    {
        Interface[] interfaces = new JointStack(joint).Interfaces;
        return $"{joint.Parts.Count} parts need {interfaces.Length} table(s) of gaps, one per interface, not {tables}: "
            + string.Join("; ", interfaces.Select(joint.NameOf));
    }

    private static void NoteFastenersInPlace(GapFiles files, Joint joint)
    {
        try
        {
            new HoleIndex(joint).FindSteps(files.MeasuredWith);
        }
        catch (FormatException failure)
        {
            throw new InputException(files.Paths[0], "the fasteners that it was measured with", failure.Message);
        }

        joint.MeasuredWith.Clear();
        joint.MeasuredWith.AddRange(files.MeasuredWith);
    }

    private static GapTable Add(Table table, IReadOnlyList<string> chosen, JointDraft draft)
    {
        PointTable points = new GapTableReader(table, chosen, draft).Read();
        draft.AddGaps(points, table.Report);
        return points.Given;
    }

    /// <summary>A name that the file gives is never overwritten in silence.</summary>
    private static void Name(GapTable table, string name, string path)
    {
        if (table.Aircraft is not [string own])
        {
            throw new InputException(path, null, $"it holds {table.Aircraft.Count} aircraft, such as "
                + $"{InputException.Quote(table.Aircraft[0])}, and {InputException.Quote(name)} picks no single one");
        }

        if (table.Points.NamesAircraft && !AircraftNames.AreOne(own, name))
            table.Warnings.Add($"it calls its aircraft '{own}', and was given the name '{name}'");
        (table.Aircraft[0], table.Points.NamesAircraft) = (name, true);
    }

    /// <summary>The size of the joint's own gaps. They are not needed, so 0 will do if they cannot be read.</summary>
    private static double SizeOf(JsonEntry own, JointDraft draft)
    {
        try
        {
            if (UniformGapOf(own, draft) is double gap)
                return Math.Max(gap, 0);
            var table = Table.Open(SourceOf(own, draft), GapTableReader.Layouts);
            return new GapTableReader(table, ChosenIn(own), draft).ReadSize();
        }
        catch (InputException)
        {
            return 0;
        }
    }

    private static double? UniformGapOf(JsonEntry entry, JointDraft draft)
    {
        if (entry.IsObject && entry["uniform"] is not null)
            entry = entry.WithKeys("between", "uniform").Require("uniform");
        else if (!entry.IsNumber)
            return null;
        return entry.Number() * draft.Units.Length;
    }

    private static TableSource SourceOf(JsonEntry entry, JointDraft draft) =>
        draft.TableOf(entry, "samples", "between");

    private static string[] ChosenIn(JsonEntry entry) =>
        entry.IsObject && entry["samples"] is { } chosen ? [.. chosen.Items().Select(name => name.Text())] : [];
}
