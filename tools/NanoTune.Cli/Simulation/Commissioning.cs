using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Shell;
using NanoTune.Plants;

namespace NanoTune.Cli.Simulation;

/// <summary>
/// The settings that a person would change on meeting a plant for which the defaults are unfit: its direction, its pace and its
/// strength, each only roughly. The tuner is told nothing else about the plant.
/// </summary>
internal static class Commissioning
{
    private const double FewestScansPerCycle = 10;
    private const double MostScansPerCycle = 2000;
    private const double AimedScansPerCycle = 100;
    private const double AimedSwing = 10;
    private const double CyclesPerTune = 100;
    private const double CyclesPerTrip = 5;
    private const double SlowCycle = 50;
    private const double MostScansPerTune = 2e6;
    private const double ShortestPeriod = 0.001;
    private const double LongestPeriod = 60;

    /// <summary>Only what differs from the rig's present settings. A <paramref name="period"/> that the user chose is kept.</summary>
    public static IEnumerable<Assignment> For(VirtualRig rig, bool crossed, double? period)
    {
        TransferFunction[,] paths = LoopAnalysis.Linearize(rig.Plant);
        double cycle = PlantScale.Of(paths.Cast<TransferFunction>()).Period;
        double scan = period ?? Enumerable.Range(0, rig.Plant.Channels).Min(loop => PeriodFor(paths[loop, crossed ? 1 - loop : loop], rig.Device.Period));
        if (cycle / scan > MostScansPerTune / CyclesPerTrip)
        {
            throw CommandException.WrongUsage(
                $"This plant swings once in about {Figures.Format(cycle)} s, which is too many scans of {scan} s to simulate. Raise the period, or write the plant in a longer unit of time.");
        }

        IEnumerable<Assignment> loops = Enumerable.Range(0, rig.Plant.Channels).SelectMany(loop => ForLoop(rig, paths, loop, crossed ? 1 - loop : loop, cycle, scan));
        return period is null && scan != rig.Device.Period ? loops.Prepend(new Assignment("period", scan)) : loops;
    }

    private static IEnumerable<Assignment> ForLoop(VirtualRig rig, TransferFunction[,] paths, int loop, int drive, double cycle, double scan)
    {
        string prefix = $"{loop + 1}.";
        if (paths[loop, drive].IsReverseActing())
        {
            yield return new Assignment(prefix + "action", "reverse");
        }

        double amplitude = Math.Max(0.1, RoundDown(AimedSwing / PlantScale.Of(Enumerable.Range(0, rig.Plant.Channels).Select(row => paths[row, drive])).Gain));
        if (amplitude < rig.Get(prefix + "tune.amplitude") / 2)
        {
            yield return new Assignment(prefix + "tune.amplitude", amplitude);
        }

        double timeout = Math.Min(RoundDown(2 * CyclesPerTune * cycle), Math.Min(1e7, MostScansPerTune * scan));
        if (timeout > 2 * rig.Get(prefix + "tune.timeout"))
        {
            yield return new Assignment(prefix + "tune.timeout", timeout);
        }

        if (cycle >= SlowCycle)
        {
            yield return new Assignment(prefix + "trip.frozen", Math.Min(1e6, RoundDown(CyclesPerTrip * cycle)));
            yield return new Assignment(prefix + "trip.no-effect", Math.Min(1e6, RoundDown(CyclesPerTrip * cycle)));
        }
    }

    private static double PeriodFor(TransferFunction path, double usual)
    {
        // A plant with no ultimate period has only to be slower than the scan, which then supplies one.
        double cycle = PlantScale.Of([path]).Period;
        double ownCycle = UltimatePoint.Of(path)?.Period ?? (Math.Tau / path.Corners().DefaultIfEmpty(Math.Abs(path.LowFrequencyGain())).Min());
        bool suits = Math.Max(cycle, ownCycle) >= FewestScansPerCycle * usual && cycle <= MostScansPerCycle * usual;
        return suits ? usual : Math.Clamp(RoundDown(cycle / AimedScansPerCycle), ShortestPeriod, LongestPeriod);
    }

    // To 1, 2 or 5 times a power of ten.
    private static double RoundDown(double value)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return decade * (value / decade) switch { >= 5 => 5, >= 2 => 2, _ => 1 };
    }
}
