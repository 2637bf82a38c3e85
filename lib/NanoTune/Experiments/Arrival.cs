namespace NanoTune.Experiments;

/// <summary>What the way to the setpoint showed about the process.</summary>
internal sealed class Arrival
{
    /// <summary>Whether the output at the start is known to hold the setpoint, the process having been at rest there.</summary>
    public bool IsAtRest;

    /// <summary>Whether the output has moved within the last dead time, so that the process has yet to answer.</summary>
    public bool IsMoving;

    /// <summary>The side of its holding value from which the output carried the process across: 1, −1, or 0 for neither.</summary>
    public int CarryingSide;

    /// <summary>The output of a process that was at rest at the setpoint from the start; otherwise −256 %.</summary>
    public int RestOutput = -Signal.Limit;

    /// <summary>The mean deviation of a process that was at the setpoint from the start.</summary>
    public int Deviation;

    /// <summary>Which way the output should move first: 1 for up, −1 for down.</summary>
    public int Side = 1;

    /// <summary>Roughly the scans that the process takes to answer, or 0 if it has not been seen to.</summary>
    public int ResponseScans;

    /// <summary>The scans within which it is known not to answer.</summary>
    public int DeadScans;

    /// <summary>How far the process has climbed from rest at the lowest output; 0 after any other start.</summary>
    public int Climb;

    /// <summary>A relay amplitude that the process is known to bear, or 0.</summary>
    public int Amplitude;

    /// <summary>A relay amplitude that would swing it too far.</summary>
    public int MostAmplitude = int.MaxValue;

    /// <summary>The output below which a stopped actuator may not move, or <see cref="Signal.Invalid"/> if no dead zone was seen.</summary>
    public int DeadZone = Signal.Invalid;
}
