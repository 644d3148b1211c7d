using System.Text;
using System.Text.Unicode;

namespace FixtureMesh.Formats.Text;

/// <summary>The one place where bytes become text.</summary>
internal static class TextFile
{
    private const int WesternCodePage = 1252;

    /// <summary>Finds an encoding by a name such as "windows-1251", or returns null.</summary>
    public static Encoding? EncodingNamed(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name)
        ?? Encoding.GetEncodings().FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.GetEncoding();

    /// <summary>
    /// Opens text in the encoding that its byte-order mark or its content shows. What is not Unicode is read in
    /// <paramref name="legacy"/>; without one it is read as Windows-1252, and <paramref name="isGuessed"/> says so.
    /// </summary>
    public static StreamReader Open(string path, Encoding? legacy, out bool isGuessed)
    {
        Stream file = InputFile.Open(path);
        Encoding? unicode = UnicodeOf(file);
        isGuessed = unicode is null && legacy is null;
        return new StreamReader(
            file, unicode ?? legacy ?? CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!, detectEncodingFromByteOrderMarks: true, 1 << 16);
    }

    /// <summary>Opens a file in which only ASCII matters, such as a matrix, without reading ahead to tell UTF-8 from a code page.</summary>
    public static StreamReader OpenAscii(Stream file) =>
        new(file, WideEncodingOf(InputFile.Head(file, 256)) ?? Encoding.UTF8, detectEncodingFromByteOrderMarks: true, 1 << 16);

    private static Encoding? UnicodeOf(Stream file)
    {
        if (WideEncodingOf(InputFile.Head(file, 256)) is Encoding wide)
            return wide;
        byte[] bytes = new byte[1 << 16];
        char[] characters = new char[bytes.Length];
        for (int kept = 0, count; (count = kept + file.Read(bytes.AsSpan(kept))) > 0;)
        {
            var status = Utf8.ToUtf16(bytes.AsSpan(0, count), characters, out int used, out _, replaceInvalidSequences: false, isFinalBlock: count == kept);
            if (status == System.Buffers.OperationStatus.InvalidData)
            {
                file.Position = 0;
                return null;
            }

            kept = count - used;
            bytes.AsSpan(used, kept).CopyTo(bytes);
        }

        file.Position = 0;
        return Encoding.UTF8;
    }

    // Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    private static Encoding? WideEncodingOf(byte[] head)
    {
        int even = 0, odd = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
            (even, odd) = (even + (head[i] == 0 ? 1 : 0), odd + (head[i + 1] == 0 ? 1 : 0));
        return head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when even == 0 && 8 * odd > head.Length => Encoding.Unicode,
            _ when odd == 0 && 8 * even > head.Length => Encoding.BigEndianUnicode,
            _ => null,
        };
    }
}
