using System.Buffers.Binary;
using System.Text;

namespace FixtureMesh.Formats.Matrices.Op4;

/// <summary>Fortran records, each between two copies of its length. The header has six words, which shows their size and byte order.</summary>
internal sealed class Op4BinaryFormat : IMatrixFormat
{
    public string Name => "Nastran OP4 (binary)";

    public bool Recognises(FileHead head) => head.Bytes is [24 or 48, 0, 0, 0, ..] or [0, 0, 0, 24 or 48, ..];

    public IReadOnlyList<FileMatrix> Read(string path)
    {
        using Stream file = InputFile.Open(path);
        var record = new Record(path, file);
        List<FileMatrix> matrices = [];
        while (file.Position < file.Length)
        {
            record.Next();
            (long columns, long rows, long form, long type) = (record.Integer(), record.Integer(), record.Integer(), record.Integer());
            var matrix = new Op4Matrix(record.Name(), columns, rows, form, type, record.Error);
            for (record.Next(); record.Integer() is long column && !matrix.IsEnd(column); record.Next())
                ReadColumn(record, matrix, column);
            matrices.AddRange(matrix.Finish());
        }

        return matrices;
    }

    private static void ReadColumn(Record record, Op4Matrix matrix, long column)
    {
        (long row, _) = (record.Integer(), record.Integer());
        if (row != 0)
            matrix.AddRun(column, row, record.Reals(record.WordsLeft, matrix.IsDouble));
        while (record.WordsLeft > 0)
        {
            (long words, row) = matrix.HasWideStrings ? (record.Integer() - 1, record.Integer()) : Op4Matrix.Unpack(record.Integer() & uint.MaxValue);
            matrix.AddRun(column, row, record.Reals(words, matrix.IsDouble));
        }
    }

    private sealed class Record
    {
        private readonly string _path;
        private readonly Stream _file;
        private readonly bool _isBigEndian;
        private readonly int _word;
        private byte[] _bytes = [];
        private long _offset;
        private int _at;

        public Record(string path, Stream file)
        {
            byte[] marker = InputFile.Head(file, 4);
            (_path, _file, _isBigEndian, _word) = (path, file, marker[0] == 0, (marker[0] + marker[3]) / 6);
        }

        public long WordsLeft => (_bytes.Length - _at) / _word;

        public void Next()
        {
            _offset = _file.Position;
            Load(4);
            long length = Take(4);
            Load(length);
            byte[] content = _bytes;
            Load(4);
            if (Take(4) != length)
                throw Error("the lengths before and after the record differ");
            (_bytes, _at) = (content, 0);
        }

        public long Integer() => Take(_word);

        // With long words, each holds four characters and four blanks.
        public string Name() => Encoding.ASCII.GetString(_bytes, _at, _bytes.Length - _at).Replace(" ", "");

        /// <summary>A long word holds a double, whatever type the header gives.</summary>
        public List<double> Reals(long words, bool isDouble)
        {
            int size = isDouble ? 8 : _word;
            if (words < 0 || words > WordsLeft || words * _word % size != 0)
                throw Error($"a string of {words} words does not fit in its record");
            List<double> values = new((int)(words * _word / size));
            while (values.Count < words * _word / size)
                values.Add(size == 8 ? BitConverter.Int64BitsToDouble(Take(8)) : BitConverter.Int32BitsToSingle((int)Take(4)));
            return values;
        }

        public InputException Error(string cause) => new(_path, $"the record at byte {_offset}", cause);

        private void Load(long length)
        {
            if (length < 0 || length > Math.Min(_file.Length - _file.Position, 1 << 28))
                throw Error("the file ends in the middle of a matrix, or the record's length is wrong");
            _file.ReadExactly(_bytes = new byte[length]);
            _at = 0;
        }

        private long Take(int size)
        {
            if (size > _bytes.Length - _at)
                throw Error("the record is too short");
            ReadOnlySpan<byte> bytes = _bytes.AsSpan((_at += size) - size);
            return size == 4
                ? _isBigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes)
                : _isBigEndian ? BinaryPrimitives.ReadInt64BigEndian(bytes) : BinaryPrimitives.ReadInt64LittleEndian(bytes);
        }
    }
}
