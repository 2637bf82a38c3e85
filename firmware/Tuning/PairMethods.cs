using NanoTune.Design;
using NanoTune.Pairs;

namespace NanoTune.Firmware;

/// <summary>The register of methods that tune both loops as an interacting pair.</summary>
internal static class PairMethods
{
    /// <summary>Builds the pair's tune, by loop 1's method, or says why the settings allow none.</summary>
    public static Refusal? Prepare(SettingValues values, Loop[] loops, out TuneRun? run)
    {
        run = null;
        string method = TuneMethods.NameFor(values, 1);
        PairTuner? tuner = method switch
        {
            "relay-delay" => new AlternatingRelays(values[1, LoopKey.TuneModulusMargin], values[2, LoopKey.TuneModulusMargin]),
            "menani-koivo" => new MatrixTuner(),
            _ => null,
        };
        if (tuner == null && method != "auto")
        {
            return new Refusal(RefusalKind.State, method + " tunes one loop at a time; send tune 1, then tune 2");
        }

        PairSupervisor supervisor = new(tuner, new[] { TuneMethods.Options(values, loops[0]), TuneMethods.Options(values, loops[1]) }, new[] { Goal(values, 1), Goal(values, 2) })
        {
            IsCrossed = values[DeviceKey.Pairing] != 0,
        };
        run = new PairRun(loops, supervisor);
        return null;
    }

    private static DesignGoal Goal(SettingValues values, int loop) => new()
    {
        Structure = (ControllerStructure)(int)values[loop, LoopKey.TuneStructure],
        Ms = values[loop, LoopKey.TuneMs],
        NoiseLimit = values[loop, LoopKey.TuneNoise],
    };
}
