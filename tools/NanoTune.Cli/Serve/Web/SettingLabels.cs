using System.Text.RegularExpressions;

namespace NanoTune.Cli.Serve.Web;

/// <summary>The settings' plain names and groups, in the order shown. They live here because the device has no room for them.</summary>
internal static partial class SettingLabels
{
    public const string OtherGroup = "Other";

    // K stands for the number of a point.
    private static readonly (string Group, (string Name, string Label)[] Settings)[] Groups =
    [
        ("Wiring", [
            ("profile", "Kind of rig"), ("input.source", "Kind of sensor"), ("input.empty", "Distance to the water when empty"),
            ("input.full", "Distance to the water when full"), ("input.k-factor", "Pulses per litre"),
            ("input.full-flow", "Flow at full scale"), ("console.port", "Console port"),
        ]),
        ("Units", [
            ("unit", "Unit"), ("span.low", "Bottom of the range"), ("span.high", "Top of the range"),
        ]),
        ("Sensor", [
            ("input.type", "Signal"), ("input.4ma", "Raw reading at 4 mA"), ("input.20ma", "Raw reading at 20 mA"),
            ("input.min", "Lowest plausible raw reading"), ("input.max", "Highest plausible raw reading"),
            ("input.square-root", "Square root"),
        ]),
        ("Calibration", [
            ("cal.K.raw", "Point K: raw reading"), ("cal.K.value", "Point K: true value"),
        ]),
        ("Output", [
            ("action", "Direction of the process"), ("output.min", "Lowest output"), ("output.max", "Highest output"),
            ("output.rate", "Fastest change of output"), ("actuator.dead-zone", "Dead zone"), ("actuator.low", "Drive at 0 %"),
            ("actuator.high", "Drive at 100 %"), ("actuator.window", "On-off window"), ("actuator.min-time", "Shortest on or off time"),
        ]),
        ("Protection", [
            ("trip.high", "Trip level"), ("output.safe", "Safe output"), ("startup", "Mode after a power cut"),
            ("trip.frozen", "Wait before a frozen sensor trips"), ("trip.no-effect", "Wait before a dry pump trips"),
            ("trip.scope", "A fault stops"),
        ]),
        ("Setpoint", [
            ("setpoint", "Setpoint"), ("setpoint.rate", "Setpoint ramp"), ("b", "Setpoint weight, proportional"),
            ("c", "Setpoint weight, derivative"), ("setpoint.lead", "Setpoint filter, lead"), ("setpoint.lag", "Setpoint filter, lag"),
            ("output", "Manual output"),
        ]),
        ("Gains", [
            ("kp", "Gain"), ("ti", "Integral time"), ("td", "Derivative time"), ("tf", "Derivative filter"), ("ty", "Measurement filter"),
            ("bias", "Constant term without integral action"),
        ]),
        ("Gain schedule", [
            ("schedule.points", "Points in use"), ("schedule.K.at", "Point K: measurement"), ("schedule.K.kp", "Point K: gain"),
            ("schedule.K.ti", "Point K: integral time"), ("schedule.K.td", "Point K: derivative time"),
            ("schedule.K.ty", "Point K: measurement filter"),
        ]),
        ("Tuning", [
            ("tune.method", "Method"), ("tune.structure", "Controller"), ("tune.ms", "Sensitivity peak Ms"),
            ("tune.noise", "Output noise limit"), ("tune.amplitude", "Output swing"), ("tune.limit", "Furthest stray"),
            ("tune.timeout", "Time limit"), ("tune.points", "Schedule points"), ("tune.low", "Schedule from"), ("tune.high", "Schedule to"),
            ("button", "The button tunes"),
        ]),
        ("Other methods", [
            ("tune.rule", "Rule"), ("tune.modulus-margin", "Modulus margin"), ("tune.gain-margin", "Gain margin"),
            ("tune.valve", "Valve size"), ("tune.c2", "Integral time over period"), ("tune.kc0", "Gain during the step"),
            ("tune.detune", "Detuning factor"), ("tune.to", "Closed-loop time"), ("tune.model", "Model from"),
            ("tune.controller", "Controller to design"),
        ]),
        ("Smith predictor", [
            ("controller", "Controller in auto"), ("model.kind", "Kind of model"), ("model.gain", "Model's gain"),
            ("model.lag", "Model's lag"), ("model.delay", "Model's dead time"), ("model.to", "Predictor's closed-loop time"),
        ]),
        ("Two loops", [
            ("cascade", "Cascade"), ("pairing", "Pairing"), ("cross.kp", "Cross gain, proportional"), ("cross.ki", "Cross gain, integral"),
            ("cross.kd", "Cross gain, derivative"),
        ]),
        ("Scan and Modbus", [
            ("period", "Scan period"), ("modbus.unit", "Modbus address"), ("modbus.baud", "Modbus speed"),
            ("modbus.parity", "Modbus parity"),
        ]),
    ];

    private static readonly Dictionary<string, (string Group, string Label, int Place)> Known = Groups
        .SelectMany(group => group.Settings, (group, setting) => (group.Group, setting.Name, setting.Label))
        .Index()
        .ToDictionary(entry => entry.Item.Name, entry => (entry.Item.Group, entry.Item.Label, entry.Index));

    // A word that is not here shows as it is.
    private static readonly Dictionary<string, string> Choices = new()
    {
        ["action=direct"] = "direct: more output raises it",
        ["action=reverse"] = "reverse: more output lowers it",
        ["trip.scope=loop"] = "its own loop",
        ["trip.scope=all"] = "both loops",
        ["button=1"] = "loop 1",
        ["button=2"] = "loop 2",
        ["button=all"] = "both loops",
        ["tune.structure=pi"] = "PI",
        ["tune.structure=pid"] = "PID",
        ["input.type=4-20ma"] = "4-20 mA",
        ["input.source=analog"] = "voltage or 4-20 mA",
        ["input.source=ultrasonic"] = "ultrasonic ranger",
        ["input.source=pulse"] = "pulse flow meter",
        ["input.source=ads1115"] = "ADS1115 converter",
        ["profile=on-chip"] = "on-chip: a simulated tank",
        ["profile=level"] = "level: one tank, one pump",
        ["profile=two-pump"] = "two-pump: two loops",
        ["profile=level-flow"] = "level-flow: a cascade",
    };

    [GeneratedRegex(@"(?<=\.)\d(?=\.)")]
    private static partial Regex PointNumber { get; }

    /// <summary>A setting that is not listed goes last, under its own name.</summary>
    /// <param name="name">A key without its loop.</param>
    public static (string Group, string Label, int Place) Of(string name)
    {
        if (!Known.TryGetValue(PointNumber.Replace(name, "K"), out var known))
        {
            return (OtherGroup, name, Known.Count);
        }

        // Points keep the table's order, with each one's settings together.
        return PointNumber.Match(name) is { Success: true } point
            ? (known.Group, known.Label.Replace("K", point.Value, StringComparison.Ordinal), FirstPoint(known.Group))
            : known;
    }

    public static string OfChoice(string name, string choice) => Choices.GetValueOrDefault($"{name}={choice}", choice);

    private static int FirstPoint(string group) =>
        Known.Where(entry => entry.Value.Group == group && entry.Key.Contains('K')).Min(entry => entry.Value.Place);
}
