using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Gaps;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Checking;

/// <summary>As much as was understood of tables of gaps, for a user who is to confirm or correct it.</summary>
internal static class TableReadings
{
    private const int MostColumns = 200, MostPoints = 3000;

    /// <param name="draft">Null if a table was refused before all were parsed.</param>
    public static TableReading Of(GapFiles files, int pair, JointDraft? draft)
    {
        TableSource source = files.About(pair).SourceOf(pair);
        var outline = TableOutline.Of(source, GapTableReader.Layouts);
        var reading = new TableReading
        {
            Source = Path.GetFileName(source.Path),
            Sheets = { outline.Sheets },
            Sheet = outline.Sheet ?? "",
            HasHeader = outline.Headings.Length > 0,
            Columns = { ColumnsOf(outline, draft?.Tables[pair]) },
        };
        if (draft is not null)
            AddPoints(reading, draft, pair);
        return reading;
    }

    private static IEnumerable<ColumnReading> ColumnsOf(TableOutline outline, TableReport? report)
    {
        int width = outline.Top.Select(row => row.Width).Append(outline.Headings.Length).Max();
        for (int index = 0; index < Math.Min(width, MostColumns); index++)
        {
            ColumnReport? read = report?.Columns.ElementAtOrDefault(index);
            yield return new ColumnReading
            {
                Heading = outline.Headings.ElementAtOrDefault(index) ?? "",
                Use = report is null ? "" : read?.Use ?? "ignored",
                Unit = read?.Unit ?? "",
                UnitSource = read?.UnitSource ?? "",
                Cells = { outline.Top.Select(row => InputException.Cut(row[index])) },
            };
        }
    }

    private static void AddPoints(TableReading reading, JointDraft draft, int pair)
    {
        (PointTable points, TableReport report) = (draft.Gaps[pair], draft.Tables[pair]);
        void Add(string label, string text) => reading.Facts.Add(new Fact { Label = label, Text = text });
        Add("Rows", $"{report.FirstRow} to {report.LastRow}, with {Words.Count(points.Points.Count, "point")}");
        IEnumerable<double> gaps = points.Gaps.Where(double.IsFinite);
        if (gaps.Any())
            Add("Range", $"the measured gaps run from {gaps.Min():0.###} to {gaps.Max():0.###} mm");
        if (PointCoverage.Of(draft.Joint, pair, points) is { } coverage)
        {
            int stride = 1 + coverage.Points.Length / MostPoints;
            reading.Distances.AddRange(coverage.Distances);
            reading.Points.AddRange(coverage.Points.Chunk(stride).SelectMany(some => new[] { some[0].X, some[0].Y }));
            Add("Coverage", CoverageOf(coverage.Distances.Max()));
        }

        if (report.Fit is { HasLeftOutError: true } fit)
            Add("Fit", $"between the points, the fitted gap is typically off by {fit.LeftOutError:F3} mm");
        if (report.Dropped.Count > 0)
            Add("Left out", string.Join("; ", report.Dropped.Select(rows => $"{rows.Key}: {rows.Value:N0}")));
    }

    private static string CoverageOf(double farthest) => farthest < 0.5
        ? "every node is measured"
        : $"the farthest node is {farthest:N0} mm from a measured point";
}
