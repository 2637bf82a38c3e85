using System;
using System.Runtime.CompilerServices;

namespace NanoTune.Firmware;

/// <summary>The loops as a whole: the settings in force, the scan, and the events that reach every loop at once.</summary>
internal sealed class ControlSystem
{
    private readonly IBoard _board;
    private readonly OutputChannel[] _outputs;
    private readonly Loop _first;
    private readonly Loop? _second;
    private CrossCoupling? _coupling;
    private int _guardMask;
    private int _firstScheduled;
    private int _secondScheduled;
    private bool _isCascade;
    private bool _hasSchedule;
    private bool _tripsTogether;

    // The dead-man output's level, which alternates until a halt silences it.
    private bool _keepAlive;
    private bool _isHalted;

    public ControlSystem(IBoard board)
    {
        _board = board;
        Values = SettingValues.Defaults();
        _outputs = new OutputChannel[board.LoopCount];
        Loops = new Loop[_outputs.Length];
        for (int i = 0; i < Loops.Length; i++)
        {
            _outputs[i] = new OutputChannel(board, i);
            Loops[i] = new Loop(i + 1, new InputChannel(board, i), _outputs[i], Values);
        }

        _first = Loops[0];
        _first.Next = _second = Loops.Length > 1 ? Loops[1] : null;
        _first.Input.Next = _second?.Input;
        Reset(Values);
    }

    /// <summary>The settings in force. They are replaced whole and never edited, so a reference to them is a snapshot.</summary>
    public SettingValues Values { get; private set; }

    public Loop[] Loops { get; }

    public ScanClock Clock { get; } = new();

    public bool IsStopped => _first.IsStopped;

    /// <summary>The exception behind an <see cref="Fault.Exception"/>.</summary>
    public Exception? Error { get; private set; }

    // Where the loops trip together, neither is out of its fault while the other has one of its own.
    private bool AreBothHeld => _tripsTogether && _second != null
        && (_first.Fault is not (Fault.None or Fault.OtherLoop) || _second.Fault is not (Fault.None or Fault.OtherLoop));

    public bool IsAny(LoopState state) => _first.State == state || (_second != null && _second.State == state);

    /// <summary>Parks every loop, and takes these settings.</summary>
    public void Reset(SettingValues values)
    {
        Tell(ModeEvent.Park);
        Adopt(values);
        foreach (Loop loop in Loops)
        {
            loop.Configure(Traits.Controller | Traits.Input | Traits.Setpoint);
        }
    }

    /// <summary>Puts a checked edit in force.</summary>
    public void Apply(SettingsEdit edit)
    {
        Adopt(edit.Values);
        foreach (Loop loop in Loops)
        {
            if (edit.Changed(loop.Number) != Traits.None)
            {
                loop.Configure(edit.Changed(loop.Number));
            }
        }

        SpreadTrips();
    }

    /// <summary>Takes values that differ from the present ones only in the loops' controllers. The caller configures those.</summary>
    public void AdoptGains(SettingValues values)
    {
        Values = values;
        bool isCrossed = values[DeviceKey.Pairing] != 0 && _second != null;
        _first.Connect(values, _outputs[isCrossed ? 1 : 0], values.IsCascade ? _second : null);
        _second?.Connect(values, _outputs[isCrossed ? 0 : 1], null);
        _isCascade = _first.IsOuter;
        _hasSchedule = values[1, LoopKey.SchedulePoints] != 0 || values[2, LoopKey.SchedulePoints] != 0;
        _coupling = _second == null || _isCascade ? null : CrossCoupling.For(values, _coupling, _first.Regulator, _second.Regulator);
    }

    /// <summary>Puts into the settings the bias of each loop with no integral action that runs, or will after a stop.</summary>
    public void RecordBiases()
    {
        foreach (Loop loop in Loops)
        {
            if (loop.Mode == Mode.Manual)
            {
                // The bias that a change to auto would take now.
                loop.StartController();
            }

            double bias = loop.Mode is Mode.Auto or Mode.StoppedAuto or Mode.Manual ? loop.Regulator.Bias : Setting.Off;
            if (bias != Setting.Off && bias != Values[loop.Number, LoopKey.Bias])
            {
                SettingValues values = Values.Copy();
                values[loop.Number, LoopKey.Bias] = bias;
                AdoptGains(values);
            }
        }
    }

    public void Scan(int scans)
    {
        // Every input is read before any output is computed, for the controllers that span the two loops.
        Sense();
        if ((scans & _guardMask) == 0)
        {
            Guard(scans);
        }

        Loop? loop = _first;
        if (_coupling is { } coupling)
        {
            if ((loop.Mode | _second!.Mode) != Mode.Auto)
            {
                coupling.Rest();
            }
            else
            {
                coupling.Step();
            }
        }
        else if (_isCascade && loop.WaitForInner())
        {
            loop = _second!;
        }

        do
        {
            loop.Drive(scans);
        }
        while ((loop = loop.Next) != null);

        KeepAlive();
    }

    /// <summary>A slice that lets each gain schedule follow the last scan. False means that none had anything to do.</summary>
    public bool FollowSchedules()
    {
        // New gains for one loop fill a slice, so the other waits for the next.
        return _hasSchedule
            && (FollowSchedule(_first, ref _firstScheduled) || (_second != null && FollowSchedule(_second, ref _secondScheduled)));
    }

    /// <summary>The protections alone, for the long gaps between slow scans.</summary>
    public void Watch()
    {
        Sense();
        _first.Refresh();
        _second?.Refresh();
        KeepAlive();
    }

    /// <summary>Sends an event to every loop.</summary>
    public void Tell(ModeEvent happening)
    {
        foreach (Loop loop in Loops)
        {
            loop.Handle(happening);
        }
    }

    /// <summary>Trips every loop, and lets the dead-man output fall silent.</summary>
    public void Halt(Fault fault)
    {
        _isHalted = true;
        _first.Trip(fault);
        _second?.Trip(fault);
    }

    public void Crash(Exception error)
    {
        Error = error;
        Halt(Fault.Exception);
        Refresh();
    }

    /// <summary>Sends the outputs to the board now, and not in the next scan.</summary>
    public void Refresh()
    {
        foreach (Loop loop in Loops)
        {
            try
            {
                loop.Refresh();
            }
            catch (Exception driverError)
            {
                // The dead-man circuit stops this output. The other one still gets its turn.
                Error = driverError;
                Halt(Fault.Exception);
            }
        }
    }

    /// <summary>Clears the faults of a loop, or of all for 0. The loops stay parked.</summary>
    public Refusal? Acknowledge(int number)
    {
        foreach (Loop loop in Loops)
        {
            Fault standing = _board.IsStopDemanded ? Fault.StopInput
                : number != 0 && loop.Fault == Fault.OtherLoop && AreBothHeld ? Fault.OtherLoop
                : loop.Input.Standing;
            if (loop.IsTripped && (number == 0 || number == loop.Number) && standing != Fault.None)
            {
                return new Refusal(RefusalKind.Fault,
                    "loop " + loop.Number.ToString() + " still has " + Faults.Code(standing) + ". " + Faults.Remedy(standing));
            }
        }

        foreach (Loop loop in Loops)
        {
            if (loop.IsTripped && (number == 0 || number == loop.Number || (_tripsTogether && loop.Fault == Fault.OtherLoop)))
            {
                loop.Handle(ModeEvent.Acknowledge);
                _isHalted = false;
                Error = null;
            }
        }

        SpreadTrips();
        return null;
    }

    private void Adopt(SettingValues values)
    {
        Clock.SetPeriod(values.Period);
        _guardMask = TripDelay.ScansPerCheck(values) - 1;
        _tripsTogether = values[DeviceKey.TripScope] != 0 || values.IsCascade;
        for (int i = 0; i < _outputs.Length; i++)
        {
            _outputs[i].Configure(values, values[DeviceKey.Pairing] != 0 && _second != null ? 2 - i : i + 1);
        }

        AdoptGains(values);
    }

    private void Sense()
    {
        if (_board.IsStopDemanded)
        {
            Halt(Fault.StopInput);
        }

        InputChannel? input = _first.Input;
        do
        {
            Fault fault = input.Read();
            if (fault != Fault.None)
            {
                TripOnReading(input, fault);
                return;
            }
        }
        while ((input = input.Next) != null);
    }

    // The second input is still read, so that each loop can trip on a fault of its own.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void TripOnReading(InputChannel input, Fault fault)
    {
        if (input == _first.Input)
        {
            Trip(fault, input.Next == null ? Fault.None : input.Next.Read());
        }
        else
        {
            Trip(Fault.None, fault);
        }
    }

    private void Guard(int scans)
    {
        Fault firstFault = _first.Guard(scans), secondFault = _second == null ? Fault.None : _second.Guard(scans);
        if ((firstFault | secondFault) != Fault.None)
        {
            Trip(firstFault, secondFault);
        }
    }

    private void KeepAlive()
    {
        if (!_isHalted)
        {
            _board.WriteKeepAlive(_keepAlive = !_keepAlive);
        }
    }

    private void Trip(Fault firstFault, Fault secondFault)
    {
        if (firstFault != Fault.None)
        {
            _first.Trip(firstFault);
        }

        if (secondFault != Fault.None)
        {
            _second!.Trip(secondFault);
        }

        SpreadTrips();
    }

    private void SpreadTrips()
    {
        if (AreBothHeld)
        {
            _first.Trip(Fault.OtherLoop);
            _second!.Trip(Fault.OtherLoop);
        }
    }

    private bool FollowSchedule(Loop loop, ref int lastScan)
    {
        bool isNew = lastScan != Clock.Scans;
        lastScan = Clock.Scans;
        return isNew && loop.FollowSchedule();
    }
}
