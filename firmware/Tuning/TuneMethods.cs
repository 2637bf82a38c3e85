using NanoTune.Design;
using NanoTune.Rules;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>The register of tuning methods: their names, and how each is built from a loop's settings.</summary>
internal static class TuneMethods
{
    /// <summary>The choices of <c>tune.method</c>. Stored files hold a name's place, so add names only at the end.</summary>
    public const string Names = "auto relay relay-delay mrft";

    public static string NameFor(SettingValues values, int loop) => Names.Split(' ')[(int)values[loop, LoopKey.TuneMethod]];

    /// <summary>Builds a loop's tune, or says why its settings allow none.</summary>
    public static Refusal? Prepare(SettingValues values, Loop loop, out TuneRun? run)
    {
        run = new SingleRun(loop, Create(values, loop.Number), values);
        return null;
    }

    private static Tuner Create(SettingValues values, int loop) => NameFor(values, loop) switch
    {
        "relay" => new RelayTuner((RelayRule)(int)values[loop, LoopKey.TuneRule]),
        "relay-delay" => new RelayDelayTuner(values[loop, LoopKey.TuneModulusMargin]),
        "mrft" => new MrftTuner(values[loop, LoopKey.TuneC2] == Setting.Off
            ? new MrftRule(values[loop, LoopKey.TuneGainMargin], (ValveSize)(int)values[loop, LoopKey.TuneValve])
            : new MrftRule(values[loop, LoopKey.TuneGainMargin], values[loop, LoopKey.TuneC2])),
        _ => new AutoTuner((ControllerStructure)(int)values[loop, LoopKey.TuneStructure], values[loop, LoopKey.TuneMs], values[loop, LoopKey.TuneNoise]),
    };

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
        Timeout = values[loop.Number, LoopKey.TuneTimeout],
        GainsInUse = loop.State == LoopState.Auto ? loop.Gains : null,
    };
}
