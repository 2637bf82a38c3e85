namespace NanoTune.Control;

/// <summary>A single-loop feedback controller. All values are <see cref="Signal"/>s, and no member allocates.</summary>
public interface IController
{
    /// <summary>The value to hold the measurement at.</summary>
    int Setpoint { get; set; }

    /// <summary>Bounds the output, and its change from one scan to the next. A <paramref name="maxChange"/> of 0 means no rate limit.</summary>
    void SetLimits(int min, int max, int maxChange);

    /// <summary>Takes over a running process without a bump: the next output continues from <paramref name="output"/>.</summary>
    void Start(int measurement, int output);

    /// <summary>Takes one scan's measurement and gives that scan's output.</summary>
    int Step(int measurement);

    /// <summary>Reports that <paramref name="applied"/> reached the actuator instead of the last output, so that the integral does not wind up.</summary>
    void Track(int applied);
}
