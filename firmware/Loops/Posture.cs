namespace NanoTune.Firmware;

/// <summary>A loop's mode and manual output at one moment, to return to after a stop or a tune.</summary>
internal sealed class Posture
{
    private readonly bool _parked;
    private readonly int _output;

    public Posture(Loop loop)
    {
        IsAuto = loop.State == LoopState.Auto;
        _parked = loop.IsParked;
        _output = loop.CommandedOutput;
    }

    public bool IsAuto { get; }

    /// <summary>Returns the loop to this posture, unless it has tripped.</summary>
    public void Restore(Loop loop)
    {
        if (loop.State == LoopState.Fault)
        {
            return;
        }

        if (IsAuto)
        {
            loop.EnterAuto();
        }
        else if (_parked)
        {
            loop.Park();
        }
        else
        {
            loop.EnterManual(_output);
        }
    }
}
