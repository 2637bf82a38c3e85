using NanoTune.Pairs;
using NanoTune.Stages;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>Which kind of tune the settings ask for: of one loop, a pair or a cascade, at one point or at several.</summary>
internal static class TunePlan
{
    /// <summary>Null if the settings allow a tune of these loops; otherwise why not.</summary>
    public static Refusal? Check(SettingValues values, Loop[] loops)
    {
        string method = TuneMethods.NameFor(values, 1);
        bool isPair = loops.Length > 1 && !values.IsCascade;
        if (isPair && method is not ("auto" or "relay-delay" or "menani-koivo"))
        {
            return new Refusal(RefusalKind.State, method + " tunes one loop at a time; send tune 1, then tune 2");
        }

        string? problem = null;
        foreach (Loop loop in loops)
        {
            problem ??= (isPair ? null : TuneMethods.Check(values, loop.Number)) ?? CheckStages(values, loops, loop.Number);
        }

        return problem == null ? null : new Refusal(RefusalKind.Range, problem);
    }

    /// <summary>Builds a tune that has passed <see cref="Check"/>. A pair goes by loop 1's method and points.</summary>
    public static TuneRun Build(SettingValues values, Loop[] loops)
    {
        int first = loops[0].Number, points = (int)values[first, LoopKey.TunePoints];
        TuneOptions options = TuneMethods.Options(values, loops[0]);
        if (loops.Length == 1)
        {
            Tuner tuner = TuneMethods.Create(values, first);
            return points == 1
                ? new SingleRun(loops, tuner, options)
                : new StagedRun(loops,
                    new ScheduleSupervisor(tuner, options, points, values[first, LoopKey.TuneLow], values[first, LoopKey.TuneHigh]));
        }

        TuneOptions[] both = { options, TuneMethods.Options(values, loops[1]) };
        if (values.IsCascade)
        {
            return new StagedRun(loops, new CascadeSupervisor(TuneMethods.Create(values, 1), TuneMethods.Create(values, 2), both));
        }

        Design.DesignGoal[] goals = { TuneMethods.Goal(values, 1), TuneMethods.Goal(values, 2) };
        bool isCrossed = values[DeviceKey.Pairing] != 0;
        if (points == 1)
        {
            return new PairRun(loops, new PairSupervisor(TuneMethods.CreateForPair(values), both, goals) { IsCrossed = isCrossed });
        }

        double[] low = Both(values, LoopKey.TuneLow), high = Both(values, LoopKey.TuneHigh);
        return new StagedRun(loops, new ScheduleSupervisor(both, goals, points, low, high) { IsCrossed = isCrossed });
    }

    private static double[] Both(SettingValues values, LoopKey key) => new[] { values[1, key], values[2, key] };

    private static string? CheckStages(SettingValues values, Loop[] loops, int loop)
    {
        string name = loop.ToString();
        bool isCascade = loops.Length > 1 && values.IsCascade;
        double points = values[isCascade ? loop : loops[0].Number, LoopKey.TunePoints];
        if (points == 1 && !isCascade)
        {
            return null;
        }

        return TuneMethods.NameFor(values, loop) == "unified" && values[loop, LoopKey.TuneController] != 0
                ? "a schedule or a cascade is tuned for PIDs; set " + name + ".tune.controller pid"
            : isCascade ? (points == 1 ? null : "a cascade is tuned at one point; set " + name + ".tune.points 1")
            : loops.Length > 1 && TuneMethods.NameFor(values, 1) != "auto" ? "only auto builds schedules for a pair; set 1.tune.method auto"
            : values[loop, LoopKey.TuneHigh] - values[loop, LoopKey.TuneLow] < points * SettingRules.LeastPointGap
                ? name + ".tune.high must be above " + name + ".tune.low, by 1 % of span for each point"
            : null;
    }
}
