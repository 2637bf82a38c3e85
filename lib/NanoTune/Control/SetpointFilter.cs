namespace NanoTune.Control;

/// <summary>The reference filter (1 + lead·s)/(1 + lag·s), which takes the overshoot out of setpoint steps and leaves load rejection alone.</summary>
public sealed class SetpointFilter
{
    private const int Bits = 32;
    private const double One = 1L << Bits;

    private long _rate = 1L << Bits;
    private long _passed;
    private long _state;

    /// <summary>Sets the times in seconds. A lag of 0 passes the setpoint unchanged, and the lead is capped at the lag.</summary>
    public void Configure(double lead, double lag, double period)
    {
        bool active = 0 < lag && 0 < period;
        _rate = (long)(active ? One * period / (lag + period) : One);
        _passed = (long)(active ? One * Numerics.Elementary.Clamp(lead / lag, 0, 1) : 0);
    }

    /// <summary>Puts the filter at rest at <paramref name="setpoint"/>.</summary>
    public void Start(int setpoint) => _state = (long)setpoint << Bits;

    /// <summary>Advances one scan towards a setpoint within <see cref="Signal.Limit"/>, and gives the filtered value.</summary>
    public int Step(int setpoint)
    {
        long lagged = (_state += (setpoint - (_state >> Bits)) * _rate) >> Bits;
        return (int)(lagged + (((setpoint - lagged) * _passed) >> Bits));
    }
}
