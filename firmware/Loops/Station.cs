using System;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>The loops as a whole: their settings, their scan, their trips and the stop. The button, the console and Modbus all act through it.</summary>
internal sealed class Station
{
    private readonly IBoard _board;
    private readonly Actuator[] _actuators;
    private readonly Loop _first;
    private readonly Loop? _second;
    private readonly Posture?[] _beforeStop;
    private CrossTerm? _toFirst;
    private CrossTerm? _toSecond;
    private bool _tripsTogether;
    private bool _halted;
    private bool _keepAlive;

    public Station(IBoard board)
    {
        _board = board;
        Values = SettingValues.Defaults();
        int count = board.LoopCount;
        _actuators = new Actuator[count];
        _beforeStop = new Posture[count];
        Loops = new Loop[count];
        for (int i = 0; i < count; i++)
        {
            _actuators[i] = new Actuator(board, i);
            Loops[i] = new Loop(i + 1, new AnalogInput(board, i), _actuators[i], Values);
        }

        _first = Loops[0];
        _second = count > 1 ? Loops[1] : null;
        Store = new SettingsStore(board.Storage);
        Tunes = new TuneCoordinator(this);
        Reset(Values);
    }

    /// <summary>The settings in force. They are replaced whole and never edited, so a reference to them is a snapshot.</summary>
    public SettingValues Values { get; private set; }

    public Loop[] Loops { get; }

    public ScanClock Clock { get; } = new();

    public SettingsStore Store { get; }

    public TuneCoordinator Tunes { get; }

    public bool IsStopped { get; private set; }

    /// <summary>The exception behind an <see cref="Fault.Exception"/>.</summary>
    public Exception? Error { get; private set; }

    public bool IsControlling => IsAny(LoopState.Auto) || IsAny(LoopState.Tuning);

    public bool IsAny(LoopState state) => _first.State == state || (_second != null && _second.State == state);

    /// <summary>The value of the setting at an index. For an output, that is the one now commanded.</summary>
    public double ValueAt(int index)
    {
        int number = SettingValues.LoopAt(index);
        return SettingValues.IsLive(index) && number <= Loops.Length ? Signal.ToPercent(Loops[number - 1].CommandedOutput) : Values[index];
    }

    /// <summary>Lays the stored settings over the present ones, and starts each loop as they say.</summary>
    public void PowerUp()
    {
        Reset(Store.Load(Values));
        if (Store.State == StorageState.Lost)
        {
            Halt(Fault.SettingsLost);
        }

        foreach (Loop loop in Loops)
        {
            loop.Refresh();
            if (loop.State != LoopState.Fault && Values[loop.Number, LoopKey.Startup] != 0)
            {
                loop.EnterAuto();
            }
        }
    }

    /// <summary>Takes checked values. The caller configures the loops that they affect.</summary>
    public void Adopt(SettingValues values)
    {
        Clock.SetPeriod(values.Period);
        _tripsTogether = values[DeviceKey.TripScope] != 0;
        bool crossed = values[DeviceKey.Pairing] != 0 && _second != null;
        for (int i = 0; i < Loops.Length; i++)
        {
            _actuators[i].Configure(values);
            Loops[i].Connect(_actuators[crossed ? 1 - i : i]);
        }

        AdoptGains(values);
    }

    /// <summary>The same, in less time, for values that differ from the present ones only in the loops' controllers.</summary>
    public void AdoptGains(SettingValues values)
    {
        Values = values;
        if (_second != null)
        {
            CrossTerm toFirst = _toFirst ?? new(_second, _first), toSecond = _toSecond ?? new(_first, _second);
            bool isUsed = toFirst.Configure(values) | toSecond.Configure(values);
            _toFirst = isUsed ? toFirst : null;
            _toSecond = isUsed ? toSecond : null;
        }
    }

    public void Scan()
    {
        if (_board.IsStopDemanded)
        {
            Halt(Fault.StopInput);
        }

        // Both inputs are read before either output is computed, for the controllers that span the two loops.
        Fault firstFault = _first.Sense();
        Fault secondFault = _second == null ? Fault.None : _second.Sense();
        if ((firstFault | secondFault) != Fault.None)
        {
            Trip(firstFault, secondFault);
        }

        if (_toFirst != null)
        {
            bool bothInAuto = _first.State == LoopState.Auto && _second!.State == LoopState.Auto;
            _toFirst.Step(bothInAuto);
            _toSecond!.Step(bothInAuto);
        }

        _first.Drive();
        _second?.Drive();
        if (!_halted)
        {
            _board.WriteKeepAlive(_keepAlive = !_keepAlive);
        }
    }

    /// <summary>The protections alone, for the long gaps between slow scans.</summary>
    public void Watch()
    {
        if (_board.IsStopDemanded)
        {
            Halt(Fault.StopInput);
        }

        Trip(_first.Input.Read(), _second == null ? Fault.None : _second.Input.Read());
        _first.Refresh();
        _second?.Refresh();
        if (!_halted)
        {
            _board.WriteKeepAlive(_keepAlive = !_keepAlive);
        }
    }

    /// <summary>Trips every loop, and lets the dead-man output fall silent.</summary>
    public void Halt(Fault fault)
    {
        _halted = true;
        _first.Trip(fault);
        _second?.Trip(fault);
    }

    public void Crash(Exception error)
    {
        Error = error;
        Halt(Fault.Exception);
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
            }
        }
    }

    public Refusal? CheckWired(int number) =>
        number <= Loops.Length ? null : new Refusal(RefusalKind.State, "this board has one loop; use loop 1");

    public Refusal? CheckNotTuning(int number) => Loops[number - 1].State != LoopState.Tuning
        ? null
        : new Refusal(RefusalKind.Busy, "loop " + number.ToString() + " is tuning; wait for the result, or send abort");

    /// <summary>Null if a loop can take a mode, an output or a tune.</summary>
    public Refusal? CheckReady(int number) => CheckWired(number) ?? CheckNotHeld(Loops[number - 1]) ?? CheckNotTuning(number);

    /// <summary>Clears the faults of a loop, or of all for 0. The loops stay parked.</summary>
    public Refusal? Acknowledge(int number)
    {
        foreach (Loop loop in Loops)
        {
            Fault standing = _board.IsStopDemanded ? Fault.StopInput : loop.Input.Standing;
            if (AwaitsAcknowledgement(loop, number) && standing != Fault.None)
            {
                return new Refusal(RefusalKind.Fault, "loop " + loop.Number.ToString() + " still has " + Faults.Code(standing) + ". " + Faults.Remedy(standing));
            }
        }

        Tunes.Conclude();
        foreach (Loop loop in Loops)
        {
            if (AwaitsAcknowledgement(loop, number))
            {
                loop.Park();
                _beforeStop[loop.Number - 1] = null;
                _halted = false;
                Error = null;
            }
        }

        return null;
    }

    /// <summary>Parks every loop, and refuses to move any until <see cref="Resume"/>.</summary>
    public void Stop()
    {
        if (IsStopped)
        {
            return;
        }

        IsStopped = true;
        Tunes.AbortAll(TuneReason.User);
        foreach (Loop loop in Loops)
        {
            _beforeStop[loop.Number - 1] = new Posture(loop);
            if (loop.State != LoopState.Fault)
            {
                loop.Park();
            }

            loop.Refresh();
        }
    }

    public void Resume()
    {
        IsStopped = false;
        foreach (Loop loop in Loops)
        {
            _beforeStop[loop.Number - 1]?.Restore(loop);
            _beforeStop[loop.Number - 1] = null;
        }
    }

    public Refusal? Save()
    {
        if (IsAny(LoopState.Tuning))
        {
            return new Refusal(RefusalKind.Busy, "a flash write would stall the running tune; save after it");
        }

        Clock.ExcuseStall();
        return Store.Save(Values);
    }

    private static bool AwaitsAcknowledgement(Loop loop, int number) => loop.State == LoopState.Fault && (number == 0 || number == loop.Number);

    private void Reset(SettingValues values)
    {
        Adopt(values);
        foreach (Loop loop in Loops)
        {
            loop.Park();
            loop.Configure(values, Traits.Controller | Traits.Input);
        }
    }

    private Refusal? CheckNotHeld(Loop loop)
    {
        if (loop.State == LoopState.Fault)
        {
            return new Refusal(RefusalKind.Fault, "loop " + loop.Number.ToString() + " has tripped on " + Faults.Code(loop.Fault) + ". " + Faults.Remedy(loop.Fault) + ", then send ack");
        }

        return IsStopped ? new Refusal(RefusalKind.Stopped, "the outputs are stopped; hold the button or send start") : null;
    }

    private void Trip(Fault firstFault, Fault secondFault)
    {
        Trip(_first, firstFault, secondFault);
        if (_second != null)
        {
            Trip(_second, secondFault, firstFault);
        }
    }

    private void Trip(Loop loop, Fault own, Fault other)
    {
        if (own != Fault.None || (other != Fault.None && _tripsTogether))
        {
            loop.Trip(own == Fault.None ? Fault.OtherLoop : own);
        }
    }
}
