namespace NanoTune.Plants;

/// <summary>A software process with one or two actuators and as many sensors, numbered from 0. Signals are in percent of span.</summary>
public interface IPlant
{
    /// <summary>How many actuators and sensors it has, 1 or 2.</summary>
    int Channels { get; }

    /// <summary>What a sensor faces now, before noise and conversion. It may lie outside the span.</summary>
    double GetMeasurement(int channel);

    /// <summary>An actuator's command. After <see cref="Settle"/> it is the one that holds the plant at rest.</summary>
    double GetDrive(int channel);

    /// <summary>Commands an actuator until further notice.</summary>
    void SetDrive(int channel, double percent);

    /// <summary>Lets time pass. It allocates only when <paramref name="seconds"/> differs from the last call's.</summary>
    void Advance(double seconds);

    /// <summary>Puts the plant at rest at these measurements, or as near as it can rest. A one-channel plant ignores the second.</summary>
    void Settle(double first, double second);

    /// <summary>The small-signal response of one sensor to one actuator, in %/%, where the plant last settled or else at its nominal point.</summary>
    TransferFunction Linearize(int sensor, int actuator);
}
