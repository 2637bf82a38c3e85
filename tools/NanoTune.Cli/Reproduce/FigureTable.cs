using System.Text.Json.Nodes;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Reproduce;

/// <summary>Cases by figures. A case with printed values takes three lines: theirs, ours and the difference.</summary>
internal sealed class FigureTable(string title)
{
    private readonly List<(string Case, Figure[] Figures)> _rows = [];

    /// <summary>What the lines of <see cref="Figure.Printed"/> values are called.</summary>
    public string Source { get; init; } = "paper";

    /// <summary>Sentences below the table: the method, and why the values differ.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Pictures for the report.</summary>
    public List<Chart> Charts { get; } = [];

    public FigureTable Add(string name, params Figure[] figures)
    {
        _rows.Add((name, figures));
        return this;
    }

    public TextTable ToText()
    {
        string[] columns = [.. _rows.SelectMany(row => row.Figures).Select(figure => figure.Name).Distinct()];
        bool compares = _rows.Any(row => IsCompared(row.Figures));
        var table = new TextTable(title, ["", .. compares ? [""] : Array.Empty<string>(), .. columns]);
        foreach ((string name, Figure[] figures) in _rows)
        {
            string[] Cells(Func<Figure, string> cell) => [.. columns.Select(column => figures.FirstOrDefault(figure => figure.Name == column) is { } found ? cell(found) : "")];
            string[] ours = Cells(figure => Figures.Format(figure.Ours, 4));
            if (IsCompared(figures))
            {
                table.Add([name, Source, .. Cells(figure => double.IsNaN(figure.Printed) ? "" : Figures.Format(figure.Printed, 5))])
                    .Add(["", "ours", .. ours])
                    .Add(["", "difference", .. Cells(figure => figure.Difference)]);
            }
            else
            {
                table.Add(compares ? [name, "ours", .. ours] : [name, .. ours]);
            }
        }

        return table;
    }

    public JsonObject ToJson() => new()
    {
        ["title"] = title,
        ["source"] = Source,
        ["rows"] = new JsonArray([.. _rows.Select(row => new JsonObject
        {
            ["case"] = row.Case,
            ["figures"] = new JsonObject(row.Figures.Select(figure => KeyValuePair.Create(figure.Name, (JsonNode?)figure.ToJson()))),
        })]),
        ["notes"] = new JsonArray([.. Notes.Select(note => JsonValue.Create(note))]),
    };

    private static bool IsCompared(Figure[] figures) => figures.Any(figure => !double.IsNaN(figure.Printed));
}
