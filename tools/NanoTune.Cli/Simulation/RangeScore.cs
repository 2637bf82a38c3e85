using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Simulation;

/// <summary>
/// How a schedule does on the true plant at one level. An unstable loop's Ms is infinite, and a pair's is its worse loop's.
/// </summary>
/// <param name="At">Loop 1's measurement, in percent of span.</param>
/// <param name="Gains">Loop 1's gains there.</param>
/// <param name="Ms">With the schedule.</param>
/// <param name="FixedMs">With the setpoint's gains alone.</param>
internal sealed record RangeScore(double At, PidGains Gains, double Ms, double FixedMs)
{
    // It puts a level on every point of a schedule of 2, 3 or 4.
    private const int Steps = 12;

    /// <summary>Evenly spaced levels from the first point to the last; none unless every loop has a schedule.</summary>
    public static RangeScore[] Across(RigSetup setup, VirtualRig rig)
    {
        GainSchedule[] schedules = [.. rig.Loops().Select(loop => GainSchedule.InUse(rig, loop)).OfType<GainSchedule>()];
        PidGains[] atSetpoint = [.. rig.Loops().Select(loop => TrueLoop.GainsAtSetpoint(rig, loop))];
        RangeScore Score(int step)
        {
            double[] levels = [.. schedules.Select(each => double.Lerp(each.Points[0].At, each.Points[^1].At, step / (double)Steps))];
            PidGains[] gains = [.. schedules.Zip(levels, (schedule, level) => schedule.At(level))];
            IPlant plant = setup.Plant.Create();
            plant.Settle(levels[0], levels[^1]);
            double Peak(PidGains[] tried) =>
                LoopAnalysis.Of(
                    plant, tried, [.. levels.Select((_, loop) => rig.ActionOf(loop))], rig.Device.Period, rig.IsCrossed).WorstMs;
            return new RangeScore(levels[0], gains[0], Peak(gains), Peak(atSetpoint));
        }

        return schedules.Length == rig.Plant.Channels ? [.. Enumerable.Range(0, Steps + 1).Select(Score)] : [];
    }
}
