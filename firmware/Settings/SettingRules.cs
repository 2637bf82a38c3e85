using NanoTune.Control;

namespace NanoTune.Firmware;

/// <summary>What a loop's settings must satisfy together, beyond each one's own range.</summary>
internal static class SettingRules
{
    public static Refusal? Check(SettingValues values, int loop)
    {
        string? problem = PidRange.Check(values.GainsOf(loop), values.Period)
            ?? SpanProblem(values, loop)
            ?? Ordered(values, loop, LoopKey.OutputMin, LoopKey.OutputMax, 0.01)
            ?? Ordered(values, loop, LoopKey.ActuatorLow, LoopKey.ActuatorHigh, 1)
            ?? Ordered(values, loop, LoopKey.Input4mA, LoopKey.Input20mA, 1)
            ?? Ordered(values, loop, LoopKey.InputMin, LoopKey.InputMax, 1)
            ?? (values.RunsPredictor(loop) ? values.CheckModel(loop) ?? SmithPredictor.Check(values.ModelOf(loop), values[loop, LoopKey.ModelTo], values.Period) : null)
            ?? new Calibration(values, loop).Problem();
        return Refuse(loop, problem);
    }

    public static Refusal? CheckSpan(SettingValues values, int loop) => Refuse(loop, SpanProblem(values, loop));

    private static Refusal? Refuse(int loop, string? problem) =>
        problem == null ? null : new Refusal(RefusalKind.Range, "loop " + loop.ToString() + ": " + problem);

    private static string? SpanProblem(SettingValues values, int loop) => Ordered(values, loop, LoopKey.SpanLow, LoopKey.SpanHigh, 1e-3);

    private static string? Ordered(SettingValues values, int loop, LoopKey low, LoopKey high, double leastGap)
    {
        if (values[loop, low] + leastGap <= values[loop, high])
        {
            return null;
        }

        return Quote(values, loop, high) + " must be at least " + Text.NumberText.Format(leastGap) + " above " + Quote(values, loop, low);
    }

    private static string Quote(SettingValues values, int loop, LoopKey key) =>
        SettingsTable.Of(loop, (int)key).Name + " (" + Text.NumberText.Format(values[loop, key]) + ")";
}
