using System.Text;
using FixtureMesh.Formats;

namespace FixtureMesh.Tests.Pure.Formats;

internal static class Mutations
{
    private static readonly string[] Tokens = ["-1", "0", "2147483647", "-2147483648", "99999999999", "1e999", "NaN", ",", "\n", "\"", " ", "\t", "*", "(", ".", "\0", "null", "[]", "{}", "\\ud800", "٣"];

    public static byte[] Of(byte[] original, Random random)
    {
        int at = random.Next(original.Length), end = Math.Min(original.Length, at + random.Next(1, 9));
        byte[] mutant = random.Next(6) switch
        {
            0 => original[..at],
            1 => [.. original[..at], .. original[end..]],
            2 => [.. original[..end], .. original[at..]],
            3 => [.. original[..at], (byte)random.Next(256), .. original[(at + 1)..]],
            var kind => [.. original[..at], .. Encoding.UTF8.GetBytes(Tokens[random.Next(Tokens.Length)]), .. original[(kind == 4 ? at : end)..]],
        };
        return mutant.Length > 0 && random.Next(3) == 0 ? Of(mutant, random) : mutant;
    }

    public static void AssertResultOrInputError(string mutant, Func<object?> read)
    {
        Exception? failure = Record.Exception(read);
        if (failure is not (null or InputException))
            Assert.Fail($"{failure}\non\n{File.ReadAllText(mutant)}");
    }
}
