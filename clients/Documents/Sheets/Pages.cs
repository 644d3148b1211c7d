using FixtureMesh.Documents.Text;
using FixtureMesh.V1;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>
/// Flows blocks down pages, in points. All ink stays within the area that A4 and Letter share, so a sheet for either
/// prints on both at its true scale.
/// </summary>
internal sealed class Pages(Lettering lettering)
{
    public const float Millimetre = 72 / 25.4f;
    public const float Width = 180 * Millimetre, Height = 238 * Millimetre;

    private const float Top = 22 * Millimetre;

    private readonly List<List<(float Top, Action<SKCanvas> Draw)>> _pages = [[]];
    private float _used;

    public Lettering Lettering => lettering;

    public static SKPaint Pen(float width) =>
        new() { Color = SKColors.Black, Style = SKPaintStyle.Stroke, StrokeWidth = width, IsAntialias = true };

    public bool HasRoomFor(float height) => _used + height <= Height;

    /// <summary>Turns the page unless there is this much room.</summary>
    public void Need(float height)
    {
        if (HasRoomFor(height) || _used == 0)
            return;
        _pages.Add([]);
        _used = 0;
    }

    /// <summary>Adds a block that is not to be split. It draws from its own top left corner.</summary>
    public void Add(float height, Action<SKCanvas> draw)
    {
        Need(height);
        _pages[^1].Add((_used, draw));
        _used += height;
    }

    public void AddHeading(string text, float keptWith)
    {
        const float Room = 24;
        Need(Room + keptWith);
        Add(Room, canvas => lettering.Draw(canvas, text, 0, Room - 6, new Style(11, IsBold: true)));
    }

    /// <summary>Adds wrapped text, indented behind a label if one is given. That may be empty.</summary>
    public void AddText(string text, Style style, string? label = null)
    {
        float left = label is not null ? 24 * Millimetre : 0;
        foreach ((int index, string line) in lettering.Wrap(text, style, Width - left).Index())
        {
            Add(1.35f * style.Size, canvas =>
            {
                lettering.Draw(canvas, index == 0 ? label ?? "" : "", 0, style.Size, style with { IsBold = true });
                lettering.Draw(canvas, line, left, style.Size, style);
            });
        }
    }

    /// <param name="frame">Draws above and below the flow, given the page's number and the count of pages.</param>
    public void Write(Stream file, Paper paper, string title, Action<SKCanvas, int, int> frame)
    {
        (float width, float height) = paper == Paper.Letter ? (612, 792) : (210 * Millimetre, 297 * Millimetre);
        var metadata =
            new SKDocumentPdfMetadata(SKDocument.DefaultRasterDpi) { Title = title, Creator = "FixtureMesh" };
        // An exception from a file would have to cross Skia's native code, and that ends the process.
        using var pdf = new MemoryStream();
        using var document = SKDocument.CreatePdf(pdf, metadata);
        foreach ((int index, var blocks) in _pages.Index())
        {
            SKCanvas canvas = document.BeginPage(width, height);
            canvas.Translate((width - Width) / 2, Top);
            frame(canvas, index + 1, _pages.Count);
            foreach ((float top, Action<SKCanvas> draw) in blocks)
            {
                using var placed = new SKAutoCanvasRestore(canvas);
                canvas.Translate(0, top);
                draw(canvas);
            }

            document.EndPage();
        }

        document.Close();
        pdf.WriteTo(file);
    }
}
