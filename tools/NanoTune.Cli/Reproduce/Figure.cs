using System.Text.Json.Nodes;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Reproduce;

/// <summary>One quantity, as we get it and as it was printed. NaN stands for a value that does not exist.</summary>
internal sealed record Figure(string Name, double Ours, double Printed = double.NaN)
{
    /// <summary>Whether the quantity is itself a percentage or an angle, so that a ratio would mislead.</summary>
    public bool DiffersInPoints { get; init; }

    public double Percent => 100 * ((Ours / Printed) - 1);

    public string Difference => !double.IsFinite(Ours - Printed) ? ""
        : DiffersInPoints || Printed == 0 ? $"{Ours - Printed:+0.0;-0.0;0.0}"
        : $"{Percent:+0.0;-0.0;0.0} %";

    public JsonObject ToJson() => new()
    {
        ["paper"] = Terminal.JsonNumber(Printed),
        ["ours"] = Terminal.JsonNumber(Ours),
        ["difference"] = Terminal.JsonNumber(Ours - Printed),
        ["percent"] = Terminal.JsonNumber(Percent),
    };
}
