namespace FixtureMesh.Formats.Text;

/// <summary>Reads lines without allocating them, and knows where it is, for messages.</summary>
internal sealed class LineReader(string path, StreamReader text) : IDisposable
{
    private const int LongestLine = 1 << 24;

    private char[] _buffer = new char[1 << 16];
    private int _lineStart, _lineLength, _next, _end;
    private bool _isRepeating, _followsReturn;

    public LineReader(string path)
        : this(path, TextFile.OpenAscii(InputFile.Open(path)))
    {
    }

    public string Path => path;

    /// <summary>The bytes that the file holds, once it is unpacked.</summary>
    public long FileLength => text.BaseStream.Length;

    public int Number { get; private set; }

    /// <summary>The present line, without its ending. It is valid until the next one is read.</summary>
    public ReadOnlySpan<char> Line => _buffer.AsSpan(_lineStart, _lineLength);

    public bool MoveNext()
    {
        if (_isRepeating)
            return !(_isRepeating = false);
        while (true)
        {
            if (_followsReturn && _next < _end)
                (_next, _followsReturn) = (_next + (_buffer[_next] == '\n' ? 1 : 0), false);
            int length = _buffer.AsSpan(_next, _end - _next).IndexOfAny('\r', '\n');
            if (length < 0 && Fill())
                continue;
            if (length < 0 && _next == _end)
                return false;
            (_lineStart, _lineLength) = (_next, length < 0 ? _end - _next : length);
            _next = Math.Min(_end, _next + _lineLength + 1);
            _followsReturn = length >= 0 && _buffer[_next - 1] == '\r';
            Number++;
            return true;
        }
    }

    /// <summary>Moves to the next line that is not blank and does not start with <paramref name="comment"/>.</summary>
    public bool MoveToContent(string? comment = null)
    {
        while (MoveNext())
        {
            ReadOnlySpan<char> line = Line.TrimStart();
            if (!line.IsEmpty && line[0] != '\x1A' && (comment is null || !line.StartsWith(comment)))
                return true;
        }

        return false;
    }

    /// <summary>Makes the next <see cref="MoveNext"/> stay on this line.</summary>
    public void Repeat() => _isRepeating = true;

    public InputException Error(string cause) => new(path, $"line {Math.Max(Number, 1)}", cause);

    public double Real(ReadOnlySpan<char> field) =>
        Numbers.TryReal(field, out double value) ? value : throw Error($"{InputException.Quote(field.Trim())} is not a finite number");

    public int Integer(ReadOnlySpan<char> field) =>
        Numbers.TryInteger(field, out int value)
            ? value
            : throw Error($"{InputException.Quote(field.Trim())} is not a whole number in the range that this reader takes");

    /// <summary>Splits the line at spaces, tabs and any further separators. Returns the number of fields, even past those that fit.</summary>
    public int Split(Span<Range> fields, string separators = " \t")
    {
        ReadOnlySpan<char> line = Line;
        int count = 0;
        for (int at = 0; line[at..].IndexOfAnyExcept(separators) is int skipped and >= 0; count++)
        {
            int start = at + skipped, length = line[start..].IndexOfAny(separators);
            at = length < 0 ? line.Length : start + length;
            if (count < fields.Length)
                fields[count] = start..at;
        }

        return count;
    }

    public void Dispose() => text.Dispose();

    private bool Fill()
    {
        int kept = _end - _next;
        if (kept >= LongestLine)
            throw new InputException(path, $"line {Number + 1}", $"the line is longer than {LongestLine:N0} characters");
        if (kept == _buffer.Length)
            Array.Resize(ref _buffer, 2 * kept);
        _buffer.AsSpan(_next, kept).CopyTo(_buffer);
        (_next, _lineStart, _lineLength) = (0, 0, 0);
        _end = kept + text.Read(_buffer.AsSpan(kept));
        return _end > kept;
    }
}
