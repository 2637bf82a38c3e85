using NanoTune.Control;

namespace NanoTune.Firmware;

/// <summary>What a loop's settings must satisfy together, beyond each one's own range.</summary>
internal static class SettingRules
{
    /// <summary>The least distance between two points of a schedule, in percent of span.</summary>
    public const double LeastPointGap = 1;

    public static Refusal? Check(SettingValues values, int loop)
    {
        string? problem = PidRange.Check(values.GainsOf(loop), values.Period)
            ?? SpanProblem(values, loop)
            ?? Ordered(values, loop, LoopKey.OutputMin, LoopKey.OutputMax, 0.01)
            ?? Ordered(values, loop, LoopKey.ActuatorLow, LoopKey.ActuatorHigh, 1)
            ?? Ordered(values, loop, LoopKey.Input4mA, LoopKey.Input20mA, 1)
            ?? Ordered(values, loop, LoopKey.InputMin, LoopKey.InputMax, 1)
            ?? (values.RunsPredictor(loop) ? values.CheckModel(loop) ?? SmithPredictor.Check(values.ModelOf(loop), values[loop, LoopKey.ModelTo], values.Period) : null)
            ?? WindowProblem(values, loop)
            ?? ScheduleProblem(values, loop)
            ?? new Calibration(values, loop).Problem();
        return Refuse(loop, problem);
    }

    public static Refusal? CheckSpan(SettingValues values, int loop) => Refuse(loop, SpanProblem(values, loop));

    private static Refusal? Refuse(int loop, string? problem) =>
        problem == null ? null : new Refusal(RefusalKind.Range, "loop " + loop.ToString() + ": " + problem);

    private static string? SpanProblem(SettingValues values, int loop) => Ordered(values, loop, LoopKey.SpanLow, LoopKey.SpanHigh, 1e-3);

    private static string? WindowProblem(SettingValues values, int loop) =>
        values[loop, LoopKey.ActuatorWindow] == 0 || 2 * values[loop, LoopKey.ActuatorMinTime] <= values[loop, LoopKey.ActuatorWindow]
            ? null
            : Quote(values, loop, LoopKey.ActuatorWindow) + " must be at least twice " + Quote(values, loop, LoopKey.ActuatorMinTime);

    private static string? ScheduleProblem(SettingValues values, int loop)
    {
        int points = (int)values[loop, LoopKey.SchedulePoints];
        string? problem = points == 1 ? "schedule.points must be 2 to 4, or 0"
            : points > 0 && values.RunsPredictor(loop) ? "the predictor takes no schedule; set schedule.points 0"
            : null;
        for (int point = 0; point < points && problem == null; point++)
        {
            PidGains gains = values.GainsOf(loop, point);
            problem = PidRange.Check(gains, values.Period)
                ?? (gains.Ti == 0 != (values[loop, LoopKey.FirstPoint + 2] == 0) ? "ti must be 0 at every point, or at none" : null)
                ?? (point == 0
                    ? null
                    : Ordered(values, loop, SettingValues.PointKey(point - 1), SettingValues.PointKey(point), LeastPointGap));
            problem = problem == null ? null : "at the schedule's point " + (point + 1).ToString() + ", " + problem;
        }

        return problem;
    }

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
