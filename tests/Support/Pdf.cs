using UglyToad.PdfPig;
using UglyToad.PdfPig.Content;

namespace FixtureMesh.Tests.Support;

/// <summary>Reads a PDF with a library that had no part in writing it.</summary>
internal static class Pdf
{
    /// <summary>Each page's letters, in the order in which they are drawn, and without spaces.</summary>
    public static string[] Pages(string path)
    {
        using var document = PdfDocument.Open(path);
        return [.. document.GetPages().Select(TextOf)];
    }

    public static string Squeezed(string text) => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)));

    public static void RequireText(string pages, params string[] phrases) =>
        Assert.All(phrases, phrase => Assert.Contains(Squeezed(phrase), pages));

    private static string TextOf(Page page) => Squeezed(string.Concat(page.Letters.Select(letter => letter.Value)));
}
