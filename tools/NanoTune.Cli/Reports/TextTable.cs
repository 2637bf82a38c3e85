using Spectre.Console;

namespace NanoTune.Cli.Reports;

/// <summary>A table of plain text, to be shown in the terminal and in a report alike. The first column names the rows.</summary>
internal sealed class TextTable(string title, params string[] headings)
{
    private readonly List<string[]> _rows = [];

    public string Title => title;

    public IReadOnlyList<string> Headings => headings;

    public IReadOnlyList<string[]> Rows => _rows;

    /// <summary>Adds a row; cells left out at its end are empty.</summary>
    public TextTable Add(params string[] cells)
    {
        _rows.Add([.. cells, .. Enumerable.Repeat("", headings.Length - cells.Length)]);
        return this;
    }

    public void WriteTo(IAnsiConsole console)
    {
        Table table = new Table().Border(TableBorder.Rounded).BorderColor(Color.Grey);
        foreach ((int index, string heading) in headings.Index())
        {
            table.AddColumn(new TableColumn(new Markup(Markup.Escape(heading))) { Alignment = index == 0 ? Justify.Left : Justify.Right });
        }

        _rows.ForEach(row => table.AddRow(row.Select(Markup.Escape).ToArray()));
        console.WriteLine();
        console.MarkupLineInterpolated($"[bold]{title}[/]");
        console.Write(table);
    }
}
