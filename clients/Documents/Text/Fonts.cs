using System.Reflection;
using System.Text;
using SkiaSharp;

namespace FixtureMesh.Documents.Text;

/// <summary>The font that comes with the product, and the machine's own for the scripts that it lacks.</summary>
internal static class Fonts
{
    private static readonly Assembly Package = LoadPackage();

    /// <summary>Fonts for screens and for text come before those for headings and code.</summary>
    private static readonly Lazy<string[]> Families = new(() =>
    [
        .. SKFontManager.Default.FontFamilies
            .OrderBy(name => name.Contains("Mono") || !name.Contains("Sans"))
            .ThenBy(name => name, StringComparer.Ordinal),
    ]);

    public static SKTypeface Regular { get; } = Inter("Regular");

    public static SKTypeface Bold { get; } = Inter("Bold");

    public static bool Covers(this SKTypeface typeface, string text)
    {
        using var font = new SKFont(typeface);
        return text.EnumerateRunes().All(rune => IsInvisible(rune) || font.ContainsGlyph(rune.Value));
    }

    /// <summary>A font of this machine that has all of a text, or null.</summary>
    public static SKTypeface? Installed(string text)
    {
        SKFontManager machine = SKFontManager.Default;
        if (machine.MatchCharacter(Rune.GetRuneAt(text, 0).Value) is { } offered && offered.Covers(text))
            return offered;
        return Families.Value.Select(family => machine.MatchFamily(family, SKFontStyle.Normal))
            .FirstOrDefault(typeface => typeface?.Covers(text) == true);
    }

    /// <summary>What is printed for a character that no font has. Unlike an empty box, it tells names apart.</summary>
    public static string CodesOf(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => $"[U+{rune.Value:X4}]"));

    /// <summary>Joiners and variation selectors, which shape their neighbours and need no glyph.</summary>
    private static bool IsInvisible(Rune rune) => rune.Value is 0x200C or 0x200D or (>= 0xFE00 and <= 0xFE0F);

    private static Assembly LoadPackage()
    {
        using var library = new BinaryReader(typeof(Fonts).Assembly.GetManifestResourceStream("Inter.dll")!);
        return Assembly.Load(library.ReadBytes((int)library.BaseStream.Length));
    }

    /// <summary>
    /// The package holds its files in one resource: the length of an index, the index (a version, a count, and each
    /// file's name, offset and size), and then the files.
    /// </summary>
    private static SKTypeface Inter(string weight)
    {
        using var resource = new BinaryReader(Package.GetManifestResourceStream("!AvaloniaResources")!);
        long files = resource.ReadInt32() + sizeof(int);
        _ = resource.ReadInt32();
        for (int left = resource.ReadInt32(); left > 0; left--)
        {
            (string name, int offset, int size) = (resource.ReadString(), resource.ReadInt32(), resource.ReadInt32());
            if (name != $"/Assets/Inter-{weight}.ttf")
                continue;
            resource.BaseStream.Position = files + offset;
            using var data = SKData.CreateCopy(resource.ReadBytes(size));
            return SKTypeface.FromData(data);
        }

        throw new InvalidDataException($"the font's package has no weight {weight}");
    }
}
