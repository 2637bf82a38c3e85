using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>Both loops as an experiment sees them, and what is known of them so far. Output i is the one that loop i drives.</summary>
internal sealed class LoopPair
{
    /// <summary>The size of a loop's own record. The <see cref="PulseTest"/> keeps a longer one, and only while it is needed.</summary>
    public const int UnusedRecord = 2;

    public readonly ExperimentLoop[] Loops = new ExperimentLoop[2];
    public readonly TuneResult[] Results = { new(), new() };
    public readonly DesignGoal[] Goals;

    /// <summary>The output that each loop takes while it is open.</summary>
    public readonly int[] Wanted = new int[2];

    /// <summary>The controller of each loop that is closed.</summary>
    public readonly Pid?[] Controllers = new Pid[2];

    /// <summary>How far each output may be moved without swinging a measurement far, as the pulses showed.</summary>
    public readonly int[] Amplitudes = new int[2];

    public PairModel Model = null!;

    /// <summary>For a full-matrix controller: kp, ki and kd from loop 2's negated deviation to output 1, then from loop 1's to output 2.</summary>
    public double[]? Cross;

    /// <summary>Why the tune must stop, once a stage has found out.</summary>
    public TuneReason Failure;

    public LoopPair(DesignGoal[] goals) => Goals = goals;

    public double Period => Loops[0].Options.Period;

    /// <summary>The scans until the first timeout.</summary>
    public int ScansLeft => Signal.Clamp(Loops[0].Timeout, 0, Loops[1].Timeout) - Loops[0].Scans;

    /// <summary>1 for a direct-acting loop, −1 for a reverse-acting one.</summary>
    public int SignOf(int loop) => Loops[loop].Options.Action == ControlAction.Reverse ? -1 : 1;

    /// <summary>One of the <see cref="Cross"/> gains, for the other loop's error as it is measured.</summary>
    public double CrossGain(int loop, int term) => Cross == null ? 0 : SignOf(1 - loop) * Cross[(3 * loop) + term];

    /// <summary>The distance from a loop's setpoint to the end of its range: the upper end of the deviation for side 1, the lower for −1.</summary>
    public int Reach(int loop, int side)
    {
        TuneOptions options = Loops[loop].Options;
        return Signal.FromPercent(side == SignOf(loop) ? Elementary.Max(options.Ceiling - options.Setpoint, 0) : options.Setpoint);
    }

    /// <summary>The distance from a loop's measurement to the nearer end of its range.</summary>
    public int Room(int loop) => Signal.Clamp(Reach(loop, 1) - Loops[loop].Deviation, int.MinValue, Reach(loop, -1) + Loops[loop].Deviation);

    /// <summary>Leaves a loop at its holding output.</summary>
    public void Open(int loop)
    {
        Controllers[loop] = null;
        Wanted[loop] = Loops[loop].Holding;
    }

    /// <summary>Closes a loop, as if its controller had long held a setpoint with the holding output. It allocates.</summary>
    public void Close(int loop, PidGains gains, int setpoint)
    {
        Pid? pid = Controllers[loop] = Loops[loop].CreatePid(gains);
        if (pid == null)
        {
            Failure = TuneReason.GainsOutOfRange;
            return;
        }

        int deviation = Loops[loop].Deviation;
        pid.Setpoint = setpoint;
        pid.Start(deviation, Loops[loop].Holding + (int)Elementary.Clamp(gains.Kp * (setpoint - deviation), -Signal.Span, Signal.Span));
    }

    /// <summary>Gives up, with better advice than the reason's usual one.</summary>
    public void Fail(TuneReason reason, string advice)
    {
        Failure = reason;
        Results[0].OwnAdvice = Results[1].OwnAdvice = advice;
    }

    /// <summary>Starts both results' details afresh with what the model says, for a method to add to.</summary>
    public JsonObjectText Report() => (Results[0].Details = Results[1].Details = Model.ToJson());
}
