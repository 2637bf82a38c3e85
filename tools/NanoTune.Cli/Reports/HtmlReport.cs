using System.Net;
using System.Text;

namespace NanoTune.Cli.Reports;

/// <summary>One HTML file with no script and no outside reference. All text is escaped.</summary>
internal sealed class HtmlReport(string title)
{
    // A phone's width, less the margins.
    private const int NarrowWidth = 360;
    private const int RoomForLegend = 40;

    private const string Style = """
        body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 920px; margin: 2rem auto; padding: 0 1rem; }
        h1 { font-size: 1.6rem; overflow-wrap: anywhere; }
        h2 { font-size: 1.2rem; margin-top: 2rem; border-bottom: 1px solid #d5dae1; }
        figure { margin: 1.2rem 0; overflow-x: auto; break-inside: avoid; }
        figcaption { font-weight: 600; }
        svg { max-width: 100%; height: auto; }
        svg text { font-family: Arial, Helvetica, sans-serif; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { padding: .25rem .8rem; text-align: right; border-bottom: 1px solid #e4e7ec; }
        th { color: #566070; font-weight: 500; }
        th:first-child, td:first-child { text-align: left; padding-left: 0; }
        tr.under td:first-child { padding-left: 1.2rem; }
        pre { background: #f3f5f8; padding: .8rem; white-space: pre-wrap; overflow-wrap: anywhere; }
        .warning { padding: .5rem .8rem; border-left: 4px solid #b26b00; background: #fff1cf; }
        svg.narrow { display: none; }
        @media (max-width: 640px) {
          body { margin: 1rem auto; }
          svg.wide { display: none; }
          svg.narrow { display: block; }
          table { font-size: .85rem; }
          th, td { padding: .25rem .4rem; }
          td:first-child { min-width: 8rem; }
        }
        """;

    private readonly StringBuilder _body = new();
    private int _charts;

    public HtmlReport Heading(string text) => Append(Element("h2", text));

    public HtmlReport Paragraph(string text) => Append(Element("p", text));

    /// <summary>A paragraph that stands out, and begins with "Warning:".</summary>
    public HtmlReport Warning(string text) => Append($"<p class=\"warning\"><strong>Warning:</strong> {WebUtility.HtmlEncode(text)}</p>");

    /// <summary>Lines to copy, such as console commands.</summary>
    public HtmlReport Code(string text) => Append(Element("pre", text));

    public HtmlReport Add(TextTable table)
    {
        IEnumerable<string> rows = table.Rows.Select(row => Row("td", row)).Prepend(Row("th", table.Headings));
        return Figure(table.Title, $"<table>\n{string.Join('\n', rows)}\n</table>");
    }

    /// <summary>Draws it twice, because a wide picture shrunk to a phone's width has unreadable text.</summary>
    public HtmlReport Add(Chart chart)
    {
        int narrowHeight =
            RoomForLegend + (chart.HasEqualScales ? chart.Height * NarrowWidth / chart.Width : Math.Min(chart.Height, NarrowWidth));
        return Figure(chart.Title, Picture(chart, "wide", chart.Width, chart.Height) + Picture(chart, "narrow", NarrowWidth, narrowHeight));
    }

    public HtmlReport Add(IEnumerable<TextTable> tables) => tables.Aggregate(this, (report, table) => report.Add(table));

    public HtmlReport Add(IEnumerable<Chart> charts) => charts.Aggregate(this, (report, chart) => report.Add(chart));

    public void Save(string path) => File.WriteAllText(path, ToString());

    public override string ToString() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        {Element("title", title)}
        <style>
        {Style}
        </style>
        </head>
        <body>
        {Element("h1", title)}
        {_body}</body>
        </html>

        """;

    private static string Element(string tag, string text) => $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>";

    // A row whose name begins with a blank belongs under the one before, and HTML would drop the blank.
    private static string Row(string tag, IReadOnlyList<string> cells) =>
        $"<tr{(cells[0].StartsWith(' ') ? " class=\"under\"" : "")}>{string.Concat(cells.Select(cell => Element(tag, cell)))}</tr>";

    private string Picture(Chart chart, string kind, int width, int height)
    {
        // Each picture numbers its clip paths from 1, and they share the page's names. The view box lets it shrink to fit.
        string svg = chart.ToSvg(width, height)
            .Replace("\"clipPath", $"\"chart{++_charts}-clip", StringComparison.Ordinal)
            .Replace("#clipPath", $"#chart{_charts}-clip", StringComparison.Ordinal);
        string rest = svg[(svg.IndexOf("<svg", StringComparison.Ordinal) + "<svg".Length)..];
        string title = WebUtility.HtmlEncode(chart.Title);
        return $"<svg class=\"{kind}\" viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{title}\"{rest}";
    }

    private HtmlReport Figure(string caption, string html) => Append($"<figure>{Element("figcaption", caption)}\n{html}</figure>");

    private HtmlReport Append(string html)
    {
        _body.Append(html).Append('\n');
        return this;
    }
}
