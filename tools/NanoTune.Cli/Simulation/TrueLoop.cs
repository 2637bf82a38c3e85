using System.Numerics;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Control;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Cli.Simulation;

/// <summary>Joins what the firmware holds to the plant that only the simulator knows.</summary>
internal static class TrueLoop
{
    /// <summary>The rig's loops, from 1 up.</summary>
    public static Loop[] Loops(this VirtualRig rig) => [.. Enumerable.Range(1, rig.Plant.Channels).Select(rig.Device.GetLoop)];

    /// <summary>Puts a plant at rest at the rig's setpoints.</summary>
    public static IPlant AtSetpointsOf(this IPlant plant, VirtualRig rig)
    {
        plant.Settle(Signal.ToPercent(rig.Loops()[0].Setpoint), Signal.ToPercent(rig.Loops()[^1].Setpoint));
        return plant;
    }

    /// <summary>The controllers that the rig has now.</summary>
    public static LoopAnalysis InUse(RigSetup setup, VirtualRig rig) =>
        With(setup, rig, [.. rig.Loops().Select(loop => loop.Gains)], [.. rig.Loops().Select(loop => CrossGains.InUse(rig, loop))], PredictorDesign.InUse);

    /// <summary>The controllers that the last tune computed, whether or not they are in use; null if it computed none.</summary>
    public static LoopAnalysis? Tuned(RigSetup setup, VirtualRig rig) => rig.Loops().All(loop => loop.Result.Gains is not null)
        ? With(setup, rig, [.. rig.Loops().Select(loop => loop.Result.Gains!)], [.. rig.Loops().Select(loop => CrossGains.Tuned(rig, loop))], PredictorDesign.Tuned)
        : null;

    /// <summary>The direction of loop 0 or 1.</summary>
    public static ControlAction ActionOf(this VirtualRig rig, int loop) =>
        rig.Command($"get {loop + 1}.action") == "reverse" ? ControlAction.Reverse : ControlAction.Direct;

    private static LoopAnalysis With(RigSetup setup, VirtualRig rig, PidGains[] gains, CrossGains[] cross, Func<VirtualRig, Loop, PredictorDesign?> predictorOf)
    {
        PredictorDesign?[] predictors = [.. rig.Loops().Select(loop => predictorOf(rig, loop))];
        (double period, bool crossed) = (rig.Device.Period, rig.IsCrossed);
        ControlAction[] actions = [.. gains.Select((_, loop) => rig.ActionOf(loop))];
        Complex[,] Controller(Complex s)
        {
            var matrix = new Complex[gains.Length, gains.Length];
            for (int loop = 0; loop < gains.Length; loop++)
            {
                int drive = crossed ? 1 - loop : loop;
                matrix[drive, gains.Length - 1 - loop] = predictors[loop] is null ? cross[loop].At(s, period) : 0;
                matrix[drive, loop] = predictors[loop] is { } predictor
                    ? (actions[loop] == ControlAction.Reverse ? -1 : 1) * PredictorFeedback.At(predictor.Model, predictor.To, s)
                    : LoopAnalysis.Feedback(gains[loop], actions[loop], period, s);
            }

            return matrix;
        }

        int unstablePoles = predictors.OfType<PredictorDesign>().Sum(predictor => PredictorFeedback.UnstablePoles(predictor.Model, predictor.To));
        return new LoopAnalysis(LoopAnalysis.Linearize(setup.Plant.Create().AtSetpointsOf(rig)), Controller, period, unstablePoles);
    }
}
