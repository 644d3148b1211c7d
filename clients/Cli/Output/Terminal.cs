using System.Diagnostics;
using System.Text;
using Spectre.Console;

namespace FixtureMesh.Cli.Output;

/// <summary>Results go to standard output, and everything else to standard error. Users' text cannot steer the terminal.</summary>
/// <param name="isInteractive">Progress is one line that rewrites itself. Otherwise it is a new line every few seconds.</param>
internal sealed class Terminal(
    Stream output, TextWriter error, bool isInteractive = false, ColorSystem colours = ColorSystem.NoColors,
    int width = 160)
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(5);

    private readonly HashSet<string> _warnings = [];
    private readonly Stopwatch _sinceProgress = Stopwatch.StartNew();
    private int _progressLength;

    public TextWriter Out { get; } = new StreamWriter(output, new UTF8Encoding(false), 1 << 16);

    /// <summary>Sixteen colours are too few for a map.</summary>
    public bool HasColour => colours >= ColorSystem.EightBit;

    public int Width => width;

    public static Terminal OfProcess()
    {
        (Stream output, bool isInteractive) = (Console.OpenStandardOutput(), !Console.IsErrorRedirected);
        if (Console.IsOutputRedirected)
            return new Terminal(output, Console.Error, isInteractive);
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = Encoding.UTF8;

        // Spectre finds what the console can do, and on Windows turns its escape sequences on.
        Profile screen = AnsiConsole.Profile;
        ColorSystem colours = screen.Capabilities.Ansi ? screen.Capabilities.ColorSystem : ColorSystem.NoColors;
        return new Terminal(output, Console.Error, isInteractive, colours, screen.Width > 20 ? screen.Width : 160);
    }

    /// <summary>A text in black on a colour, as near to it as this console can show.</summary>
    public string Painted(string text, (int Red, int Green, int Blue) colour)
    {
        using var painted = new StringWriter();
        var style = new Style(new Color(0, 0, 0), new Color((byte)colour.Red, (byte)colour.Green, (byte)colour.Blue));
        new AnsiWriter(painted, new AnsiCapabilities { Ansi = true, ColorSystem = colours }).Write(text, style);
        return painted.ToString();
    }

    public void WriteLine(string line = "")
    {
        ClearProgress();
        Out.WriteLine(Printable(line));
    }

    /// <summary>Breaks a text between words, and indents the lines after the first.</summary>
    public void WriteParagraph(string text)
    {
        string line = "";
        foreach (string word in text.Split(' '))
        {
            if (line.Length > 0 && line.Length + word.Length >= Math.Min(width, 120))
            {
                WriteLine(line.TrimEnd());
                line = "  ";
            }

            line += word + " ";
        }

        WriteLine(line.TrimEnd());
    }

    public void WriteFacts(IEnumerable<(string Label, string Value)> facts)
    {
        var rows = facts.ToList();
        foreach ((string label, string value) in rows)
            WriteLine($"{label.PadRight(rows.Max(row => row.Label.Length))}  {value}".TrimEnd());
    }

    public void WriteTable(string[] headings, IEnumerable<string[]> rows)
    {
        ClearProgress();
        Table table = new Table().Border(TableBorder.Simple).AddColumns([.. headings.Select(heading => new TableColumn(new Text(heading)))]);
        foreach (string[] row in rows)
            table.AddRow(row.Select(cell => new Text(Printable(cell))));
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Out), Ansi = AnsiSupport.No, ColorSystem = ColorSystemSupport.NoColors });
        console.Profile.Width = width;
        console.Write(table);
    }

    public JsonOutput BeginJson()
    {
        ClearProgress();
        return new JsonOutput(output);
    }

    public void ShowProgress(string progress)
    {
        if (isInteractive)
        {
            string line = Printable(progress)[..Math.Min(progress.Length, Math.Min(width, 120) - 1)];
            error.Write("\r" + line.PadRight(_progressLength));
            _progressLength = line.Length;
        }
        else if (_sinceProgress.Elapsed > LogInterval)
        {
            error.WriteLine(Printable(progress));
            _sinceProgress.Restart();
        }
    }

    /// <summary>Progress that a log gets too, however soon it comes.</summary>
    public void ShowStage(string stage)
    {
        if (isInteractive)
            ShowProgress(stage);
        else
            WriteError(stage);
    }

    /// <summary>A warning that is given early may come again with the result, and is shown once.</summary>
    public void Warn(string warning)
    {
        if (_warnings.Add(warning))
            WriteError("warning: " + warning);
    }

    public void Note(string note) => WriteError(note);

    public void Fail(string message) => WriteError("error: " + message);

    public void Flush() => Out.Flush();

    private static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character)) : text;

    private void WriteError(string line)
    {
        ClearProgress();
        error.WriteLine(Printable(line));
    }

    private void ClearProgress()
    {
        if (_progressLength > 0)
            error.Write($"\r{new string(' ', _progressLength)}\r");
        _progressLength = 0;
    }
}
