using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>What the button does, and what the LED shows.</summary>
internal sealed class FrontPanel
{
    // Each pattern is two seconds, a tenth of a second to the bit, read from the right.
    private const int Steps = 20;
    private const int StepMicroseconds = 100_000;
    private const int ManualPattern = 0b00000_00000_00000_00001;
    private const int AutoPattern = 0b11111_11111_11111_11111;
    private const int TuningPattern = 0b00000_11111_00000_11111;
    private const int NotAppliedPattern = 0b00000_00000_00010_01001;
    private const int StoppedPattern = 0b00000_00000_00000_00000;
    private const int FaultPattern = 0b01010_10101_01010_10101;

    private const int ButtonTunesAll = 2;

    private readonly IBoard _board;
    private readonly Station _station;
    private readonly Button _button = new();
    private int _stepStart;
    private int _step = -1;

    public FrontPanel(IBoard board, Station station)
    {
        _board = board;
        _station = station;
    }

    public void Serve(int now)
    {
        Press press = _button.Sample(_board.IsButtonDown, now);
        if (press == Press.Short)
        {
            TuneOrAbort();
        }
        else if (press == Press.Long)
        {
            StopOrRestart();
        }

        if (_step < 0 || now - _stepStart is < 0 or >= StepMicroseconds)
        {
            _stepStart = now;
            _step = (_step + 1) % Steps;
            _board.WriteLed(((Pattern() >> _step) & 1) != 0);
        }
    }

    // A refusal needs no answer here: the LED already shows the fault or the stop behind it.
    private void TuneOrAbort()
    {
        int choice = (int)_station.Values[DeviceKey.Button];
        if (_station.IsAny(LoopState.Tuning))
        {
            _station.Tunes.AbortAll(TuneReason.User);
        }
        else
        {
            _station.Tunes.Start(choice == ButtonTunesAll ? 0 : choice + 1);
        }
    }

    // Stopping comes first: while any output is live, a long press means nothing else.
    private void StopOrRestart()
    {
        if (_station.IsAny(LoopState.Fault) && AreAllParked())
        {
            _station.Acknowledge(0);
        }
        else if (_station.IsStopped)
        {
            _station.Resume();
        }
        else
        {
            _station.Stop();
        }
    }

    private bool AreAllParked()
    {
        Loop[] loops = _station.Loops;
        return loops[0].IsParked && loops[loops.Length - 1].IsParked;
    }

    private int Pattern() =>
        _station.IsAny(LoopState.Fault) ? FaultPattern
        : _station.IsStopped ? StoppedPattern
        : _station.IsAny(LoopState.Tuning) ? TuningPattern
        : _station.Tunes.HasBadNews ? NotAppliedPattern
        : _station.IsAny(LoopState.Auto) ? AutoPattern
        : ManualPattern;
}
