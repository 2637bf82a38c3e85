using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Spectre.Console;

namespace NanoTune.Cli.Shell;

/// <summary>The standard streams. Commands use these and never <see cref="Console"/>, so that tests can run them side by side.</summary>
internal sealed class Terminal(TextReader input, TextWriter output, TextWriter error)
{
    // A file or a pipe has no width, and wrapped table cells would be hard to search.
    private const int RedirectedWidth = 160;

    private static readonly JsonSerializerOptions JsonFormat = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public TextReader Input => input;

    public TextWriter Output => output;

    public TextWriter Error => error;

    /// <summary>Standard output with tables, colour and progress bars, where it can show them.</summary>
    public IAnsiConsole Rich => field ??= output == Console.Out && !Console.IsOutputRedirected ? AnsiConsole.Console : Plain(output);

    /// <summary>A JSON number of six significant digits, or null if <paramref name="value"/> is not finite.</summary>
    public static JsonNode? JsonNumber(double value) => double.IsFinite(value) ? JsonNode.Parse(value.ToString("G6", null)) : null;

    /// <summary><see cref="Rich"/>, or a console that shows nothing if standard output is kept for JSON.</summary>
    public IAnsiConsole RichUnless(bool json) => json ? Plain(TextWriter.Null) : Rich;

    /// <summary>Prints the one object that <c>--json</c> promises.</summary>
    public void WriteJson(JsonObject json) => output.WriteLine(json.ToJsonString(JsonFormat));

    private static IAnsiConsole Plain(TextWriter writer)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = RedirectedWidth;
        return console;
    }
}
