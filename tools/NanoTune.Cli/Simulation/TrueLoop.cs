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

    /// <summary>Whether loop 1 sets loop 2's setpoint.</summary>
    public static bool IsCascade(this VirtualRig rig) => rig.Plant.Channels == 2 && rig.Command("get cascade") == "on";

    /// <summary>The output, 0 or 1, through which loop 0 or 1 acts.</summary>
    public static int PumpOf(this VirtualRig rig, int loop) => (rig.IsCascade() ? 1 : loop) ^ (rig.IsCrossed ? 1 : 0);

    /// <summary>The loop's own, or its schedule's.</summary>
    public static PidGains GainsAtSetpoint(VirtualRig rig, Loop loop) =>
        GainSchedule.InUse(rig, loop)?.At(Signal.ToPercent(loop.Setpoint)) ?? loop.Gains;

    /// <summary>A cascade's inner loop with the outer one open.</summary>
    public static LoopAnalysis Inner(RigSetup setup, VirtualRig rig, PidGains gains) =>
        LoopAnalysis.Of(setup.Plant.Create().AtSetpointsOf(rig).Linearize(1, rig.PumpOf(1)), gains, rig.Device.Period, rig.ActionOf(1));

    /// <summary>Puts a plant at rest at the rig's setpoints.</summary>
    public static IPlant AtSetpointsOf(this IPlant plant, VirtualRig rig)
    {
        plant.Settle(Signal.ToPercent(rig.Loops()[0].Setpoint), Signal.ToPercent(rig.Loops()[^1].Setpoint));
        return plant;
    }

    /// <summary>The controllers that the rig has now.</summary>
    public static LoopAnalysis InUse(RigSetup setup, VirtualRig rig) =>
        With(
            setup,
            rig,
            [.. rig.Loops().Select(loop => GainsAtSetpoint(rig, loop))],
            [.. rig.Loops().Select(loop => CrossGains.InUse(rig, loop))],
            PredictorDesign.InUse);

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
        (double period, bool crossed, bool isCascade) = (rig.Device.Period, rig.IsCrossed, rig.IsCascade());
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

            if (isCascade)
            {
                (int pump, int unused) = crossed ? (0, 1) : (1, 0);
                matrix[pump, 0] = matrix[unused, 0] * LoopAnalysis.FromSetpoint(gains[1], actions[1], period, s);
                matrix[unused, 0] = matrix[unused, 1] = 0;
            }

            return matrix;
        }

        int unstablePoles = predictors.OfType<PredictorDesign>().Sum(predictor => PredictorFeedback.UnstablePoles(predictor.Model, predictor.To));
        return new LoopAnalysis(LoopAnalysis.Linearize(setup.Plant.Create().AtSetpointsOf(rig)), Controller, period, unstablePoles);
    }
}
