using System.Diagnostics;
using System.Text;
using Spectre.Console;

namespace FixtureMesh.Cli.Output;

/// <summary>Results go to standard output, and everything else to standard error. Users' text cannot steer the terminal.</summary>
/// <param name="isInteractive">Progress is one line that rewrites itself. Otherwise it is a new line every few seconds.</param>
internal sealed class Terminal(Stream output, TextWriter error, bool isInteractive = false, bool hasColour = false, int width = 160)
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(5);

    private readonly HashSet<string> _warnings = [];
    private readonly Stopwatch _sinceProgress = Stopwatch.StartNew();
    private int _progressLength;

    public TextWriter Out { get; } = new StreamWriter(output, new UTF8Encoding(false), 1 << 16);

    public bool HasColour => hasColour;

    public int Width => width;

    public static Terminal OfProcess()
    {
        bool isScreen = !Console.IsOutputRedirected;
        if (isScreen && OperatingSystem.IsWindows())
            Console.OutputEncoding = Encoding.UTF8;
        return new Terminal(
            Console.OpenStandardOutput(), Console.Error, !Console.IsErrorRedirected,
            hasColour: isScreen && Environment.GetEnvironmentVariable("NO_COLOR") is null or "", isScreen && Console.WindowWidth > 20
                ? Console.WindowWidth
                : 160);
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
