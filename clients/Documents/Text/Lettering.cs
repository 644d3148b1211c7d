using System.Globalization;
using SkiaSharp;
using SkiaSharp.HarfBuzz;

namespace FixtureMesh.Documents.Text;

/// <param name="Size">The font's size, in the canvas's units.</param>
internal readonly record struct Style(float Size, bool IsBold = false, bool IsWhite = false);

/// <summary>Measures, wraps and draws users' text in any script, for one document.</summary>
internal sealed class Lettering : IDisposable
{
    private readonly Dictionary<string, SKTypeface?> _installed = [];
    private readonly Dictionary<SKTypeface, SKShaper> _shapers = [];

    /// <summary>Says that some characters have no font, or is null.</summary>
    public string? Warning
    {
        get
        {
            string[] missing = [.. _installed.Where(letter => letter.Value is null).Select(letter => letter.Key)];
            return missing.Length == 0
                ? null
                : $"no font on this machine has {Fonts.CodesOf(missing[0])}, so such characters are printed by "
                    + "number; install a font for their script, such as Noto";
        }
    }

    /// <summary>Cuts a text wherever it needs another font. Null stands for the product's own.</summary>
    public List<(string Text, SKTypeface? Typeface)> Runs(string text)
    {
        List<(string Text, SKTypeface? Typeface)> runs = [];
        foreach (string given in Letters(text))
        {
            SKTypeface? before = runs.Count > 0 ? runs[^1].Typeface : null;
            string letter = given.Any(char.IsControl) ? " " : given;
            SKTypeface? typeface = TypefaceOf(letter, before);
            if (typeface is null && !Fonts.Regular.Covers(letter))
                letter = Fonts.CodesOf(letter);
            if (runs.Count > 0 && typeface == before)
                runs[^1] = (runs[^1].Text + letter, typeface);
            else
                runs.Add((letter, typeface));
        }

        return runs;
    }

    public float WidthOf(string text, Style style) => Runs(text).Sum(run => Set(null, run, default, style));

    /// <param name="anchor">0 starts the text at the point, 0.5 centres it, and 1 ends it there.</param>
    public void Draw(SKCanvas canvas, string text, float x, float baseline, Style style, float anchor = 0)
    {
        x -= anchor > 0 ? anchor * WidthOf(text, style) : 0;
        foreach ((string, SKTypeface?) run in Runs(text))
            x += Set(canvas, run, new SKPoint(x, baseline), style);
    }

    /// <summary>Breaks lines between words, and within a word that is too long for a line.</summary>
    public List<string> Wrap(string text, Style style, float width)
    {
        List<string> lines = [""];
        bool Fits(string line) => WidthOf(line, style) <= width;
        foreach (string word in text.Split(' '))
        {
            bool fitsALine = Fits(word);
            string space = lines[^1].Length > 0 ? " " : "";
            foreach (string piece in fitsALine ? [word] : Letters(word))
            {
                if (lines[^1].Length == 0 || Fits(lines[^1] + space + piece))
                    lines[^1] += space + piece;
                else
                    lines.Add(piece);
                space = "";
            }
        }

        return lines;
    }

    public void Dispose()
    {
        foreach (SKShaper shaper in _shapers.Values)
            shaper.Dispose();
    }

    private static IEnumerable<string> Letters(string text)
    {
        for (TextElementEnumerator letters = StringInfo.GetTextElementEnumerator(text); letters.MoveNext();)
            yield return letters.GetTextElement();
    }

    /// <summary>A space stays with the script before it, so that words keep their order from right to left.</summary>
    private SKTypeface? TypefaceOf(string letter, SKTypeface? before)
    {
        if (letter == " ")
            return before;
        if (letter is [>= ' ' and <= '~'] || Fonts.Regular.Covers(letter))
            return null;
        if (before?.Covers(letter) == true)
            return before;
        return _installed.TryGetValue(letter, out SKTypeface? known)
            ? known
            : _installed[letter] = Fonts.Installed(letter);
    }

    /// <summary>Returns a run's width, and draws it if there is a canvas.</summary>
    private float Set(SKCanvas? canvas, (string Text, SKTypeface? Typeface) run, SKPoint at, Style style)
    {
        using var font = new SKFont(run.Typeface ?? (style.IsBold ? Fonts.Bold : Fonts.Regular), style.Size);
        (font.LinearMetrics, font.Subpixel, font.Hinting) = (true, true, SKFontHinting.None);
        using var ink = new SKPaint { Color = style.IsWhite ? SKColors.White : SKColors.Black, IsAntialias = true };
        if (run.Typeface is null)
        {
            canvas?.DrawText(run.Text, at.X, at.Y, SKTextAlign.Left, font, ink);
            return font.MeasureText(run.Text);
        }

        if (!_shapers.TryGetValue(run.Typeface, out SKShaper? shaper))
            shaper = _shapers[run.Typeface] = new SKShaper(run.Typeface);

        // Shaping from right to left would put the space that ends a run at its start.
        string letters = run.Text.TrimEnd(' ');
        canvas?.DrawShapedText(shaper, letters, at.X, at.Y, SKTextAlign.Left, font, ink);
        return shaper.Shape(letters, font).Width + font.MeasureText(run.Text[letters.Length..]);
    }
}
