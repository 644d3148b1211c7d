using System.Xml.Linq;
using FixtureMesh.Documents.Text;
using SkiaSharp;
using Svg.Skia;
using Svg.Skia.TypefaceProviders;

namespace FixtureMesh.Documents;

/// <summary>Renders the product's own SVG pictures.</summary>
internal static class Png
{
    /// <summary>A picture has twice its nominal size, unless that would pass these limits.</summary>
    private const double Magnification = 2, LongestSide = 32_000, MostPixels = 64e6;

    /// <summary>Returns a warning about the fonts, or null.</summary>
    public static string? Write(string svg, Stream file)
    {
        using var lettering = new Lettering();
        var fonts = new FontsByName();
        XElement root = XElement.Parse(svg);
        root.SetAttributeValue("height", root.Attribute("viewBox")!.Value.Split(' ')[3]);
        foreach (XElement text in root.Descendants(root.Name.Namespace + "text"))
            fonts.Assign(text, lettering);

        using var renderer = new SKSvg();
        renderer.Settings.TypefaceProviders = [fonts];
        SKPicture picture = renderer.FromSvg(root.ToString(SaveOptions.DisableFormatting))!;
        (double width, double height) = (picture.CullRect.Width, picture.CullRect.Height);
        double scale = Math.Min(
            Magnification, Math.Min(LongestSide / Math.Max(width, height), Math.Sqrt(MostPixels / (width * height))));
        using var bitmap = new SKBitmap((int)Math.Ceiling(width * scale), (int)Math.Ceiling(height * scale));
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        canvas.Scale((float)scale);
        canvas.DrawPicture(picture);
        using SKData encoded = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        encoded.SaveTo(file);
        return lettering.Warning;
    }

    private sealed class FontsByName : ITypefaceProvider
    {
        private readonly Dictionary<string, SKTypeface> _named = [];

        /// <summary>Names the font of each piece of a text.</summary>
        public void Assign(XElement text, Lettering lettering)
        {
            List<(string Text, SKTypeface? Typeface)> runs = lettering.Runs(text.Value);
            text.ReplaceNodes(
                runs.Select(run => run.Typeface is null ? (object)run.Text : Span(run.Text, run.Typeface)));

            XElement Span(string letters, SKTypeface typeface)
            {
                _named[typeface.FamilyName] = typeface;
                return new(text.Name.Namespace + "tspan", new XAttribute("font-family", typeface.FamilyName), letters);
            }
        }

        public SKTypeface? FromFamilyName(
            string fontFamily, SKFontStyleWeight fontWeight, SKFontStyleWidth fontWidth, SKFontStyleSlant fontStyle) =>
            _named.GetValueOrDefault(fontFamily) ?? (fontWeight >= SKFontStyleWeight.Bold ? Fonts.Bold : Fonts.Regular);
    }
}
