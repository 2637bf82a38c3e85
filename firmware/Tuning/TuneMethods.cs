using NanoTune.Design;
using NanoTune.Numerics;
using NanoTune.Rules;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>How each tuning method is built from a loop's settings.</summary>
internal static class TuneMethods
{
    public const string Names = SettingsTable.MethodNames;

    public static string NameFor(SettingValues values, int loop) => Names.Split(' ')[(int)values[loop, LoopKey.TuneMethod]];

    /// <summary>Builds a loop's tune, or says why its settings allow none.</summary>
    public static Refusal? Prepare(SettingValues values, Loop loop, out TuneRun? run)
    {
        int number = loop.Number;
        string? problem = NameFor(values, number) == "menani-koivo" ? "menani-koivo tunes two loops together; send tune all, or change tune.method" : null;
        if (NameFor(values, number) == "unified" && values[number, LoopKey.TuneModel] != 0)
        {
            problem = values.CheckModel(number) ?? Unified(values, number).Check(values.ModelOf(number), values.Period);
        }

        run = problem == null ? new SingleRun(loop, Create(values, number), values) : null;
        return problem == null ? null : new Refusal(RefusalKind.Range, problem);
    }

    private static Tuner Create(SettingValues values, int loop) => NameFor(values, loop) switch
    {
        "relay" => new RelayTuner((RelayRule)(int)values[loop, LoopKey.TuneRule]),
        "relay-delay" => new RelayDelayTuner(values[loop, LoopKey.TuneModulusMargin]),
        "mrft" => new MrftTuner(values[loop, LoopKey.TuneC2] == Setting.Off
            ? new MrftRule(values[loop, LoopKey.TuneGainMargin], (ValveSize)(int)values[loop, LoopKey.TuneValve])
            : new MrftRule(values[loop, LoopKey.TuneGainMargin], values[loop, LoopKey.TuneC2])),
        "overshoot" => new OvershootTuner(Elementary.Max(values[loop, LoopKey.TuneKc0], 0), values[loop, LoopKey.TuneDetune]),
        "unified" => Unified(values, loop),
        _ => new AutoTuner((ControllerStructure)(int)values[loop, LoopKey.TuneStructure], values[loop, LoopKey.TuneMs], values[loop, LoopKey.TuneNoise]),
    };

    private static UnifiedTuner Unified(SettingValues values, int loop) =>
        new(Elementary.Max(values[loop, LoopKey.TuneTo], 0), values[loop, LoopKey.TuneModel] == 0 ? null : values.ModelOf(loop), values[loop, LoopKey.TuneController] != 0);

    public static TuneOptions Options(SettingValues values, Loop loop) => new()
    {
        Period = values.Period,
        Setpoint = values[loop.Number, LoopKey.Setpoint],
        Action = values.ActionOf(loop.Number),
        OutputMin = values[loop.Number, LoopKey.OutputMin],
        OutputMax = values[loop.Number, LoopKey.OutputMax],
        OutputRate = values[loop.Number, LoopKey.OutputRate],
        Amplitude = values[loop.Number, LoopKey.TuneAmplitude],
        Limit = values[loop.Number, LoopKey.TuneLimit],
        Ceiling = values[loop.Number, LoopKey.TripHigh] == Setting.Off ? 100 : Elementary.Min(values[loop.Number, LoopKey.TripHigh], 100),
        Timeout = values[loop.Number, LoopKey.TuneTimeout],
        GainsInUse = loop.Mode != Mode.Auto ? null
            : values.RunsPredictor(loop.Number) ? UnifiedRule.Nearest(values.ModelOf(loop.Number), values[loop.Number, LoopKey.ModelTo]) : loop.Gains,
    };
}
