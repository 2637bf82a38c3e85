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
    /// <summary>The size of a loop's own record. The <see cref="PulseRecord"/> takes its place.</summary>
    public const int UnusedRecord = 2;

    private const double UsualSeconds = 3600, UsualScans = 36_000;

    /// <summary>Keeps a divisor or a logarithm's argument above 0.</summary>
    public const double Tiny = 1e-30;

    /// <summary>A tune's one large array. It holds the record of the pulses, and after their fit the sweep's table.</summary>
    public readonly float[] Workspace = new float[PulseRecord.Size];

    public readonly ExperimentLoop[] Loops = new ExperimentLoop[2];
    public readonly TuneResult[] Results = { new(), new() };
    public readonly DesignGoal[] Goals;
    public readonly PairModel Model;

    /// <summary>The scan period, in seconds.</summary>
    public readonly double Period;

    /// <summary>The output that each loop takes while it is open.</summary>
    public readonly int[] Wanted = new int[2];

    /// <summary>The controller of each loop that is closed.</summary>
    public readonly Pid?[] Controllers = new Pid[2];

    /// <summary>How far each output may be moved without swinging a measurement far, as the pulses showed.</summary>
    public readonly int[] Amplitudes = new int[2];

    /// <summary>Judges gains on the model, from its design until the next pulses.</summary>
    public PairSweep Sweep = null!;

    /// <summary>For a full matrix: kp, ki and kd from loop 2's negated deviation to output 1, then from loop 1's to output 2.</summary>
    public double[]? Cross;

    public LoopPair(DesignGoal[] goals, double period)
    {
        Goals = goals;
        Period = period;
        Model = new PairModel(period);
    }

    /// <summary>The scans until the first timeout.</summary>
    public int ScansLeft => Signal.Clamp(Loops[0].Timeout, 0, Loops[1].Timeout) - Loops[0].Scans;

    /// <summary>The scans that a tune is expected to take, which is the only hint of how slow an unknown process may be.</summary>
    public int Horizon => (int)Elementary.Min(Loops[0].Timeout, Elementary.Max(UsualSeconds / Period, UsualScans));

    /// <summary>1 for a direct-acting loop, −1 for a reverse-acting one.</summary>
    public int SignOf(int loop) => Loops[loop].Options.Action == ControlAction.Reverse ? -1 : 1;

    /// <summary>One of the <see cref="Cross"/> gains, for the other loop's error as it is measured.</summary>
    public double CrossGain(int loop, int term) => Cross == null ? 0 : SignOf(1 - loop) * Cross[(3 * loop) + term];

    /// <summary>The distance from a loop's setpoint to the end of its range: the upper end for side 1, the lower for −1.</summary>
    public int Reach(int loop, int side)
    {
        TuneOptions options = Loops[loop].Options;
        return Signal.FromPercent(side == SignOf(loop) ? Elementary.Max(options.Ceiling - options.Setpoint, 0) : options.Setpoint);
    }

    /// <summary>The distance from a loop's measurement to the nearer end of its range.</summary>
    public int Room(int loop) =>
        Signal.Clamp(Reach(loop, 1) - Loops[loop].Deviation, int.MinValue, Reach(loop, -1) + Loops[loop].Deviation);

    /// <summary>Leaves a loop at its holding output.</summary>
    public void Open(int loop)
    {
        Controllers[loop] = null;
        Wanted[loop] = Loops[loop].Holding;
    }

    /// <summary>
    /// Closes a loop, as if its controller had long held a setpoint with the holding output, or says why not. It allocates.
    /// </summary>
    public TuneReason Close(int loop, PidGains gains, int setpoint)
    {
        Pid? pid = Controllers[loop] = Loops[loop].CreatePid(gains);
        if (pid == null)
        {
            return TuneReason.GainsOutOfRange;
        }

        int deviation = Loops[loop].Deviation;
        pid.Setpoint = setpoint;
        pid.Start(deviation, Loops[loop].Holding + (int)Elementary.Clamp(gains.Kp * (setpoint - deviation), -Signal.Span, Signal.Span));
        return TuneReason.None;
    }

    /// <summary>The deviation of a loop's readings, from its noise and its last digit.</summary>
    public int NoiseOf(int loop) => Loops[loop].Sensor.Noise + (Loops[loop].Sensor.Resolution / 4);

    /// <summary>Gives back a reason to fail, having put better advice than its usual one in the results.</summary>
    public TuneReason Advise(TuneReason reason, string advice)
    {
        Results[0].OwnAdvice = Results[1].OwnAdvice = advice;
        return reason;
    }

    /// <summary>Starts both results' details afresh with what the model says, for a method to add to.</summary>
    public JsonObjectText Report() => (Results[0].Details = Results[1].Details = Model.ToJson());
}
