using NanoTune.Cli.Shell;
using NanoTune.Control;
using NanoTune.Design;

namespace NanoTune.Cli.Fit;

/// <summary>One rule's gains, with their margins on the best model.</summary>
/// <param name="Rule">Its name.</param>
/// <param name="Gains">Null if it has none for this model.</param>
/// <param name="Margins">Likewise.</param>
/// <param name="Objection">Why the gains should not be loaded, or null.</param>
internal sealed record Offer(string Rule, PidGains? Gains, LoopMargins? Margins, string? Objection)
{
    /// <summary>Each gain under its setting's name. All are loaded, so that nothing is left over from earlier gains.</summary>
    public static IReadOnlyList<(string Name, Func<PidGains, double> Value)> Settings { get; } =
    [
        ("kp", gains => gains.Kp), ("ti", gains => gains.Ti), ("td", gains => gains.Td), ("tf", gains => gains.Tf), ("ty", gains => gains.Ty),
        ("b", gains => gains.B), ("c", gains => gains.C), ("setpoint.lead", gains => gains.SetpointLead), ("setpoint.lag", gains => gains.SetpointLag),
    ];

    // As a tune does. A predictor would ignore the gains, and a pair's cross terms would add to them.
    private static string[] PlainPid => ["cross.kp 0", "cross.ki 0", "cross.kd 0", "controller pid"];

    /// <summary>The console lines that load the gains into a loop; none if there is an objection.</summary>
    public IEnumerable<string> Lines(int loop, string action) => Assignments(action).Select(assignment => $"set {loop}.{assignment}");

    /// <summary>The same as one line, which the device takes whole or not at all; null if there is an objection.</summary>
    public string? Import(int loop, string action) => Assignments(action).ToArray() is { Length: > 0 } assignments
        ? $"import {string.Join(' ', assignments.Select(assignment => $"{loop}.{assignment.Replace(' ', '=')}"))}"
        : null;

    private IEnumerable<string> Assignments(string action) => this is { Objection: null, Gains: { } gains }
        ? Settings.Select(setting => $"{setting.Name} {Figures.Format(setting.Value(gains), 4)}")
        .Prepend($"action {action}").Concat(PlainPid)
        : [];
}
