using System.IO.Compression;
using System.Text;

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>The matrix [4 −1; −1 5] in every dialect.</summary>
internal static class MatrixSamples
{
    public static Dictionary<string, byte[]> ByName { get; } = new()
    {
        ["DMIG, small field, NCOL 999999"] = Text("DMIG    K              0       6       2       0                  999999", "DMIG    K              7       1               7       1      4.", "+              7       2     -1.", "DMIG    K              7       2               7       2    .5+1"),
        ["DMIG, large field that touches, after ENDDATA"] = Text("ENDDATA", "DMIG    K              0       6       2", "DMIG*   K                              7               1", "*                      7               1 4.000000000D+00", "*                      7               2-1.000000000D+00", "DMIG*   K                              7               2", "*                      7               25.00000000000000"),
        ["DMIG, free field, three terms on a line"] = Text("dmig,k,7,1,,7,1,3.,,7,2,-1.,,7,1,1.", "DMIG,K,7,2,,7,2,5. $ a comment, with a comma", "DMIG,K,0,6,1"),
        ["DMIG, form 1, with marks and tabs"] = Text("DMIG\tK\t0\t1\t2", "DMIG,K,7,1,,7,1,4.,,+A", "+A,7,2,-1.", "DMIG\tK\t7\t2\t\t7\t1\t-1.", "\t7\t2\t5."),
        ["OP4, text, dense"] = Text("       2       2       6       2KAA     1P,3E22.15", "       1       1       2", " 4.000000000000000E+00-1.000000000000000E+00", "       2       1       2", "-1.000000000000000E+00 5.000000000000000E+00", "       3       1       1", " 1.000000000000000E+00"),
        ["OP4, text, sparse, one triangle"] = Text("       2       2       6       1KAA", "       1       0       3", "  196609", " 4.000000000E+00-1.000000000E+00", "       2       0       2", "  131074", " 5.000000000E+00", "       3       1       1", " 1.000000000E+00"),
        ["OP4, binary"] = Op4(4, false),
        ["OP4, binary, big-endian"] = Op4(4, true),
        ["OP4, binary, 64-bit words"] = Op4(8, false),
        ["Abaqus, with an internal node"] = Text("-1,1, -1,1,  4.0e+00", "1,1, -1,1, -1.0e+00", "1,1, 1,1,  5.0e+00"),
        ["Abaqus COORDINATE"] = Text("1 1 4.0", "1 2 -1.0", "2 1 -1.0", "2 2 5.0"),
        ["Abaqus substructure"] = Text("*USER ELEMENT, NODES=2, LINEAR", "** ELEMENT NODES", "**  8, 9", "  3", "*MATRIX,TYPE=STIFFNESS", " 4. ,", " -.1E+01, 5."),
        ["CalculiX .sti"] = Text("1 1 4.0", "1 2 -1.0", "2 2 5.0"),
        ["Harwell-Boeing, symmetric but whole"] = Text("title", "  3 1 1 1 0", "RSA                        2             2             4", "(1X,4I6)        (4I1)           (2(1P,E9.2))", "      1     3     5", "1212", " 4.00E+00-1.00E+00", "-1.00E+00    50.00"),
        ["Harwell-Boeing, from Ansys"] = Text("", "  9 3 3 3 0", "RSA 2 2 3 0", "(I14) (I14) (d25.15)", "1", "3", "4", "1", "2", "2", "0.4D+01", "-0.1D+01", "0.5D+01"),
        ["Matrix Market, untidy"] = Encoding.ASCII.GetBytes("\r\n  %%MatrixMarket  matrix  coordinate  Real  symmetric\r\n%\r\n\r\n2 2 3\r\n1 1 4\r\n2 1 -1\r\n2 2 .5e1\r\n"),
        ["Matrix Market, UTF-16"] = [0xFF, 0xFE, .. Encoding.Unicode.GetBytes("%%MatrixMarket matrix array real symmetric\n2 2\n4\n-1\n5")],
        ["DMI, with THRU and a row number"] = Text("DMI,K,0,6,1,0,,2,2", "DMI,K,1,1,4.,THRU,1,2,-1.", "DMI,K,2,2,5."),
        ["Matrix Market, one triangle of a general matrix"] =
            Text("%%MatrixMarket matrix array real general", "2 2", "4", "0", "-1", "5"),
        ["CSV"] = Text("4,-1", "-1,5"),
        ["CSV, with labels and decimal commas"] = Text(";a;b", "a;4,0;-1", "b;-1;5,0"),
        ["CSV, with a header and a blank triangle"] = Text("0,1", "4,-1", ",5"),
        ["text from savetxt, gzipped"] = Gzipped(Text("# K", "4.0e+00 -1.0e+00", "-1.0e+00 5.0e+00")),
        [".npz, by rows"] = Npz("csr", ("indptr", [0, 2, 4]), ("indices", [0, 1, 0, 1]), ("data", [4, -1, -1, 5])),
        [".npz, one triangle by coordinates"] =
            Npz("coo", ("row", [0, 1, 1]), ("col", [0, 0, 1]), ("data", [4, -1, 5])),
        [".mat"] = Mat(Variable(6, [4, -1, -1, 5])),
        [".mat, in a struct"] = Mat(Struct(Variable(6, [4, -1, -1, 5]))),
        [".mat, sparse and compressed"] = Mat(Compressed(Variable(5, [0, 1, 0, 1], [0, 2, 4], [4, -1, -1, 5]))),
        [".npy"] = Npy("'<f8', 'fortran_order': False, 'shape': (2, 2)", new[] { 4.0, -1, -1, 5 }.SelectMany(BitConverter.GetBytes)),
        [".npy, big-endian single"] = Npy("'>f4', 'fortran_order': True, 'shape': (2, 2)", new[] { 4f, -1, -1, 5 }.SelectMany(value => BitConverter.GetBytes(value).Reverse())),
    };

    public static byte[] Text(params string[] lines) => Encoding.ASCII.GetBytes(string.Join("\n", lines) + "\n");

    public static byte[] Npy(string description, IEnumerable<byte> values) =>
        [0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes($"{{'descr': {description}}}".PadRight(118)), .. values];

    private static byte[] Gzipped(byte[] content) =>
        Packed(content, to => new GZipStream(to, CompressionMode.Compress));

    private static byte[] Packed(byte[] content, Func<Stream, Stream> packer)
    {
        var packed = new MemoryStream();
        using (Stream packing = packer(packed))
            packing.Write(content);
        return packed.ToArray();
    }

    private static byte[] Npz(string format, params (string Name, int[] Values)[] arrays)
    {
        var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            void Add(string name, byte[] content)
            {
                using Stream entry = zip.CreateEntry(name + ".npy", CompressionLevel.NoCompression).Open();
                entry.Write(content);
            }

            Add("format", Npy("'|S3', 'shape': ()", Encoding.ASCII.GetBytes(format)));
            foreach ((string name, int[] values) in arrays.Append(("shape", [2, 2])))
                Add(name, Npy($"'<i4', 'shape': ({values.Length},)", values.SelectMany(BitConverter.GetBytes)));
        }

        return file.ToArray();
    }

    private static byte[] Mat(byte[] element) =>
        [.. Encoding.ASCII.GetBytes("MATLAB 5.0".PadRight(124)), 0, 1, .. "IM"u8, .. element];

    private static byte[] Element(int type, byte[] data, bool isPadded = true)
    {
        byte[] padding = new byte[isPadded ? -data.Length & 7 : 0];
        return [.. BitConverter.GetBytes(type), .. BitConverter.GetBytes(data.Length), .. data, .. padding];
    }

    private static byte[] Compressed(byte[] element) =>
        Element(15, Packed(element, to => new ZLibStream(to, CompressionMode.Compress)), isPadded: false);

    private static byte[] Integers(params int[] values) => Element(5, [.. values.SelectMany(BitConverter.GetBytes)]);

    private static byte[] Variable(int kind, params int[][] lists) => Element(
        14, [.. Integers(kind, 4), .. Integers(2, 2), 1, 0, 1, 0, .. "K\0\0\0"u8, .. lists.SelectMany(Integers)]);

    private static byte[] Struct(byte[] field)
    {
        (byte[] name, byte[] fieldNames) = (Element(1, [.. "fe"u8]), Element(1, [.. "K\0"u8]));
        return Element(14, [.. Integers(2, 0), .. Integers(1, 1), .. name, .. Integers(2), .. fieldNames, .. field]);
    }

    private static byte[] Op4(int word, bool isBigEndian)
    {
        byte[] Ordered(byte[] bytes) => isBigEndian ? [.. bytes.Reverse()] : bytes;
        byte[] Record(long[] words, params double[] values) => Framed([.. words.SelectMany(value => Ordered(BitConverter.GetBytes(value)[..word])), .. values.SelectMany(value => Ordered(BitConverter.GetBytes(value)))]);
        byte[] Framed(byte[] content) => [.. Ordered(BitConverter.GetBytes(content.Length)), .. content, .. Ordered(BitConverter.GetBytes(content.Length))];
        return
        [
            .. Framed([.. Record([2, -2, 6, 2])[4..^4], .. Encoding.ASCII.GetBytes("KAA".PadRight(2 * word))]),
            .. Record([1, 0, 2 + 16 / word, 1 + 16 / word, 1], 4, -1), .. Record([2, 1, 16 / word], -1, 5), .. Record([3, 1, 1], 1),
        ];
    }
}
