using System.CommandLine;
using System.Text.Json.Nodes;
using NanoTune.Cli.Shell;
using Spectre.Console;

namespace NanoTune.Cli.Reports;

/// <summary><c>--json</c> and <c>--report</c>, for a command whose result includes plots.</summary>
internal sealed class OutputOptions
{
    private readonly Terminal _terminal;
    private readonly string _usualReport;
    private readonly Option<bool> _json = Options.Json();
    private readonly Option<string?> _report;

    /// <summary>Adds the options to <paramref name="command"/>.</summary>
    public OutputOptions(Command command, Terminal terminal)
    {
        _terminal = terminal;
        _usualReport = $"nanotune-{command.Name}.html";
        _report = Options.Report($"Where to write the HTML report: by default {_usualReport}, or nowhere with --json.");
        command.Add(_report);
        command.Add(_json);
    }

    /// <summary>Where text for people goes; nowhere with <c>--json</c>.</summary>
    public IAnsiConsole Console(ParseResult parsed) => _terminal.RichUnless(parsed.GetValue(_json));

    /// <summary>Writes the report and the JSON, as far as they are wanted.</summary>
    public void Finish(ParseResult parsed, Func<HtmlReport> report, Func<JsonObject> json)
    {
        if (parsed.GetValue(_report) is { } path)
        {
            Save(parsed, report(), path);
        }
        else if (!parsed.GetValue(_json))
        {
            SaveIfPossible(parsed, report());
        }

        if (parsed.GetValue(_json))
        {
            _terminal.WriteJson(json());
        }
    }

    private void Save(ParseResult parsed, HtmlReport report, string path)
    {
        report.Save(path);
        if (!parsed.GetValue(_json))
        {
            // Unwrapped, so that the path can be copied.
            _terminal.Output.WriteLine($"\nReport: {Path.GetFullPath(path)}");
        }
    }

    // Nobody asked for this file, so a read-only folder does not fail the job.
    private void SaveIfPossible(ParseResult parsed, HtmlReport report)
    {
        try
        {
            Save(parsed, report, _usualReport);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            _terminal.Error.WriteLine($"nanotune: no report was written; name another file with --report. {failure.Message}");
        }
    }
}
