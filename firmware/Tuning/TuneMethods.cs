using NanoTune.Design;
using NanoTune.Numerics;
using NanoTune.Pairs;
using NanoTune.Rules;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>How each tuning method is built from a loop's settings.</summary>
internal static class TuneMethods
{
    public static string NameFor(SettingValues values, int loop) => SettingsTable.MethodNames.Split(' ')[(int)values[loop, LoopKey.TuneMethod]];

    /// <summary>Null if a loop's method can tune it alone; otherwise why not.</summary>
    public static string? Check(SettingValues values, int loop) => NameFor(values, loop) switch
    {
        "menani-koivo" => "menani-koivo tunes two loops together; send tune all, or change tune.method",
        "unified" when values[loop, LoopKey.TuneModel] != 0 =>
            values.CheckModel(loop) ?? Unified(values, loop).Check(values.ModelOf(loop), values.Period),
        _ => null,
    };

    public static Tuner Create(SettingValues values, int loop) => NameFor(values, loop) switch
    {
        "relay" => new RelayTuner((RelayRule)(int)values[loop, LoopKey.TuneRule]),
        "relay-delay" => new RelayDelayTuner(values[loop, LoopKey.TuneModulusMargin]),
        "mrft" => new MrftTuner(values[loop, LoopKey.TuneC2] == Setting.Off
            ? new MrftRule(values[loop, LoopKey.TuneGainMargin], (ValveSize)(int)values[loop, LoopKey.TuneValve])
            : new MrftRule(values[loop, LoopKey.TuneGainMargin], values[loop, LoopKey.TuneC2])),
        "overshoot" => new OvershootTuner(Elementary.Max(values[loop, LoopKey.TuneKc0], 0), values[loop, LoopKey.TuneDetune]),
        "unified" => Unified(values, loop),
        _ => Auto(values, loop),
    };

    public static AutoTuner Auto(SettingValues values, int loop) =>
        new((ControllerStructure)(int)values[loop, LoopKey.TuneStructure], values[loop, LoopKey.TuneMs], values[loop, LoopKey.TuneNoise]);

    /// <summary>Loop 1's method for both loops as an interacting pair; null for <c>auto</c>.</summary>
    public static PairTuner? CreateForPair(SettingValues values) => NameFor(values, 1) switch
    {
        "relay-delay" => new AlternatingRelays(values[1, LoopKey.TuneModulusMargin], values[2, LoopKey.TuneModulusMargin]),
        "menani-koivo" => new MatrixTuner(),
        _ => null,
    };

    public static DesignGoal Goal(SettingValues values, int loop) => new()
    {
        Structure = (ControllerStructure)(int)values[loop, LoopKey.TuneStructure],
        Ms = values[loop, LoopKey.TuneMs],
        NoiseLimit = values[loop, LoopKey.TuneNoise],
    };

    public static TuneOptions Options(SettingValues values, Loop loop)
    {
        int number = loop.Number;
        return new()
        {
            Period = values.Period,
            Setpoint = loop.SetpointPercent,
            Action = values.ActionOf(number),
            OutputMin = values[number, LoopKey.OutputMin],
            OutputMax = values.HighestOutput(number),
            OutputRate = values[number, LoopKey.OutputRate],
            OutputWindow = loop.IsOuter ? 0 : values[loop.ActuatorNumber, LoopKey.ActuatorWindow],
            SensorInterval = loop.Input.UpdateInterval,
            Amplitude = values[number, LoopKey.TuneAmplitude],
            Limit = values[number, LoopKey.TuneLimit],
            Ceiling = values[number, LoopKey.TripHigh] == Setting.Off ? 100 : Elementary.Min(values[number, LoopKey.TripHigh], 100),
            Timeout = values[number, LoopKey.TuneTimeout],
            GainsInUse = loop.Mode != Mode.Auto ? null
                : values.RunsPredictor(number) ? UnifiedRule.Nearest(values.ModelOf(number), values[number, LoopKey.ModelTo])
                : loop.Gains,
        };
    }

    private static UnifiedTuner Unified(SettingValues values, int loop) => new(
        Elementary.Max(values[loop, LoopKey.TuneTo], 0),
        values[loop, LoopKey.TuneModel] == 0 ? null : values.ModelOf(loop),
        values[loop, LoopKey.TuneController] != 0);
}
