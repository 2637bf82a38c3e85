using System.CommandLine;
using System.Text.Json.Nodes;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using Spectre.Console;

namespace NanoTune.Cli.Reproduce;

/// <summary><c>nanotune reproduce</c>: the papers' tables and case studies, through the firmware's code.</summary>
internal sealed class ReproduceCommand : ICliCommand
{
    public Command Create(Terminal terminal)
    {
        IPaperSection[] sections = [.. typeof(ReproduceCommand).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IPaperSection)))
            .Select(type => (IPaperSection)Activator.CreateInstance(type)!)
            .OrderBy(section => section.Name, StringComparer.Ordinal)];
        var names = new Argument<string[]>("SECTION") { Description = $"Any of {string.Join(", ", sections.Select(section => section.Name))}. Without one, all." };
        var command = new Command("reproduce", "Recompute the papers' tables and case studies, and show the paper's value, ours and the difference.") { names };
        var output = new OutputOptions(command, terminal);
        command.SetAction(parsed =>
        {
            IPaperSection[] chosen = parsed.GetValue(names) is { Length: > 0 } given ? [.. given.Select(name => Find(sections, name)).Distinct()] : sections;
            IAnsiConsole console = output.Console(parsed);
            Result[] results = [.. chosen.Select(section => Run(section, console))];
            output.Finish(parsed, () => Report(results), () => new JsonObject { ["sections"] = new JsonArray([.. results.Select(Json)]) });
            return ExitCode.Done;
        });
        return command;
    }

    private static IPaperSection Find(IPaperSection[] sections, string name) =>
        sections.FirstOrDefault(section => section.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw CommandException.WrongUsage(Spelling.Unknown("section", name, sections.Select(section => section.Name)));

    private static Result Run(IPaperSection section, IAnsiConsole console)
    {
        console.MarkupLineInterpolated($"[bold]{section.Name}[/]: {section.Paper}");
        var result = new Result(section, []);
        foreach (FigureTable table in section.Run())
        {
            table.ToText().WriteTo(console);
            table.Notes.ForEach(console.WriteLine);
            result.Tables.Add(table);
        }

        console.WriteLine();
        return result;
    }

    private static HtmlReport Report(Result[] results)
    {
        var report = new HtmlReport("NanoTune: the papers, recomputed");
        foreach ((IPaperSection section, List<FigureTable> tables) in results)
        {
            report.Heading(section.Name).Paragraph(section.Paper);
            tables.ForEach(table => table.Notes.Aggregate(report.Add(table.ToText()), (page, note) => page.Paragraph(note)).Add(table.Charts));
        }

        return report;
    }

    private static JsonObject Json(Result result) => new()
    {
        ["name"] = result.Section.Name,
        ["paper"] = result.Section.Paper,
        ["tables"] = new JsonArray([.. result.Tables.Select(table => table.ToJson())]),
    };

    private sealed record Result(IPaperSection Section, List<FigureTable> Tables);
}
