using System;
using NanoTune.Control;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Stages;

/// <summary>A tune that is made of several plain ones, run one after another, whose gains are applied all together or not at all.</summary>
/// <remarks>
/// Call <see cref="Start"/>, then <see cref="Step"/> in every scan and <see cref="Work"/> in the time between, until the
/// <see cref="Phase"/> is idle. Loops are numbered from 0. It takes over the options that it is given, and changes them for each stage. A
/// stage is dropped a slice before the next is made, so the heap never holds two.
/// </remarks>
public abstract class StagedSupervisor
{
    internal readonly TuneOptions[] Options;
    internal readonly TuneResult[] Results;

    /// <summary>By loop: the setpoint that the tune ends at, the measurement without false readings, and the output.</summary>
    internal readonly int[] Setpoints = new int[2], Measurements = new int[2], Outputs = new int[2];

    /// <summary>The tune of one loop that is running, if any.</summary>
    internal TuneSupervisor? Stage;

    /// <summary>What to show while no stage is running; idle before the start and after the end.</summary>
    internal TunePhase OwnPhase;

    internal int Scans;

    private const int ScansBeyondLimit = 3;
    private const double MostScans = 1e9;

    private readonly GlitchFilter[] _filters;
    private readonly int _timeout;
    private bool _hasStarted;
    private int _scansBeyondLimit;

    private protected StagedSupervisor(string method, TuneOptions[] options)
    {
        Options = options;
        Results = new TuneResult[options.Length];
        _filters = new GlitchFilter[options.Length];
        double timeout = double.MaxValue;
        for (int i = 0; i < options.Length; i++)
        {
            options[i].Validate();
            Results[i] = new TuneResult { Method = method };
            Setpoints[i] = Signal.FromPercent(options[i].Setpoint);
            _filters[i] = new GlitchFilter((int)-Elementary.Floor(-options[i].SensorInterval / options[i].Period));
            timeout = Elementary.Min(timeout, options[i].Timeout);
        }

        _timeout = (int)Elementary.Clamp(timeout / Period, 1, MostScans);
    }

    /// <summary>What the tune is doing.</summary>
    public TunePhase Phase => OwnPhase == TunePhase.Idle || StagePhase == TunePhase.Idle ? OwnPhase : StagePhase;

    /// <summary>The most heap that the tune holds at once on a 32-bit nanoCLR, in bytes. Start none without it.</summary>
    public abstract int HeapBytes { get; }

    internal double Period => Options[0].Period;

    /// <summary>Where the tune is, to put before a failure's advice.</summary>
    internal abstract string StageName { get; }

    internal virtual TunePhase StagePhase => Stage == null ? TunePhase.Idle : Stage.Phase;

    /// <summary>How the whole tune stands or ended for a loop. All loops' status and reason are the same.</summary>
    public TuneResult ResultOf(int loop) => Results[loop];

    /// <summary>A loop's output, as the last <see cref="Step"/> left it.</summary>
    public int OutputOf(int loop) => Outputs[loop];

    /// <summary>
    /// Starts from the present measurements and outputs, all <see cref="Signal"/>s. It allocates, so call it between scans.
    /// </summary>
    /// <exception cref="InvalidOperationException">This supervisor has been started before.</exception>
    public void Start(int measurement1, int output1, int measurement2, int output2)
    {
        if (_hasStarted)
        {
            throw new InvalidOperationException("a supervisor runs one tune; create another");
        }

        for (int i = 0; i < Options.Length; i++)
        {
            Measurements[i] = Setpoints[i];
            Sense(i, i == 0 ? measurement1 : measurement2);
            Drive(i, i == 0 ? output1 : output2, false);
            Results[i].Status = TuneStatus.Running;
        }

        _hasStarted = true;
        OwnPhase = TunePhase.Listening;
        Begin();
    }

    /// <summary>Takes one scan's measurements, without allocating. <see cref="OutputOf"/> then gives that scan's outputs.</summary>
    public void Step(int measurement1, int measurement2)
    {
        if (OwnPhase == TunePhase.Idle)
        {
            return;
        }

        Sense(0, measurement1);
        if (_filters.Length == 2)
        {
            Sense(1, measurement2);
        }

        _scansBeyondLimit = Control(measurement1, measurement2) ? 0 : _scansBeyondLimit + 1;
        Scans++;
        if (_scansBeyondLimit >= ScansBeyondLimit)
        {
            End(TuneStatus.Failed, TuneReason.Limit);
        }
    }

    /// <summary>Does one short slice of work between scans. False means that there was nothing to do.</summary>
    public bool Work()
    {
        if (OwnPhase != TunePhase.Idle && Scans >= _timeout)
        {
            EndAs(new TuneResult { Status = TuneStatus.Failed, Reason = TuneReason.Timeout });
            return true;
        }

        return OwnPhase != TunePhase.Idle && Advance();
    }

    /// <summary>Ends a running tune, without allocating.</summary>
    public void Abort(TuneReason reason) => End(TuneStatus.Aborted, reason);

    /// <summary>Copies what a stage found into the result of the whole.</summary>
    internal static void Adopt(TuneResult whole, TuneResult stage)
    {
        whole.Gains = stage.Gains;
        whole.Point = stage.Point;
        whole.Model = stage.Model;
        whole.Fit = stage.Fit;
        whole.Margins = stage.Margins;
        whole.Noise = stage.Noise;
        whole.Sensor = stage.Sensor;
        whole.Play = stage.Play;
        whole.HoldingOutput = stage.HoldingOutput;
    }

    /// <summary>Lets a loop's next stage travel at once, by what this one found.</summary>
    internal void Remember(int loop, TuneResult stage)
    {
        Options[loop].KnownModel = stage.Model;
        Options[loop].KnownSensor = stage.Sensor;
        Options[loop].IsBrief = stage.Play == 0;
    }

    /// <summary>Readies the first stage, or ends the tune before anything has moved.</summary>
    internal abstract void Begin();

    /// <summary>Sets this scan's <see cref="Outputs"/>, without allocating. False means that a measurement is beyond its limit.</summary>
    internal abstract bool Control(int measurement1, int measurement2);

    /// <summary>Does one slice of a running tune.</summary>
    internal abstract bool Advance();

    /// <summary>Moves a loop's output as far towards a value as its limits, and if wanted its rate limit, allow.</summary>
    internal void Drive(int loop, int wanted, bool heedsRate)
    {
        TuneOptions options = Options[loop];
        int most = heedsRate ? MostChange(options) : Signal.Limit;
        wanted = Signal.Clamp(wanted, Outputs[loop] - most, Outputs[loop] + most);
        Outputs[loop] = Signal.Clamp(wanted, Signal.FromPercent(options.OutputMin), Signal.FromPercent(options.OutputMax));
    }

    /// <summary>A controller that takes over a loop at its present measurement and output.</summary>
    internal Pid Close(int loop, PidGains gains)
    {
        TuneOptions options = Options[loop];
        Pid pid = new(gains, Period, options.Action) { Setpoint = Measurements[loop] };
        pid.SetLimits(Signal.FromPercent(options.OutputMin), Signal.FromPercent(options.OutputMax), MostChange(options));
        pid.Start(Measurements[loop], Outputs[loop]);
        return pid;
    }

    /// <summary>Ends the whole as a stage has ended, with its advice after the stage's name.</summary>
    internal void EndAs(TuneResult stage)
    {
        Advise(StageName + ": " + stage.Advice);
        End(stage.Status, stage.Reason);
    }

    internal void Advise(string advice) => Results[0].OwnAdvice = Results[Results.Length - 1].OwnAdvice = advice;

    internal void End(TuneStatus status, TuneReason reason)
    {
        for (int i = 0; i < Results.Length && OwnPhase != TunePhase.Idle; i++)
        {
            Results[i].Status = status;
            Results[i].Reason = reason;
            Results[i].Duration = Scans * Period;
        }

        OwnPhase = TunePhase.Idle;
    }

    private static int MostChange(TuneOptions options) =>
        options.OutputRate == 0 ? Signal.Limit : Signal.Clamp(Signal.FromPercent(options.OutputRate * options.Period), 1, Signal.Limit);

    private void Sense(int loop, int measurement)
    {
        measurement = _filters[loop].Step(measurement);
        Measurements[loop] = measurement is > Signal.Limit or < -Signal.Limit ? Measurements[loop] : measurement;
    }
}
