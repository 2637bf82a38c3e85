namespace NanoTune.Plants;

/// <summary>The part of a <see cref="Sensor"/> ahead of its converter, which may hold, round or falsify a reading.</summary>
public interface ITransmitter
{
    /// <summary>What it shows in this scan for a value in percent of span, white noise included.</summary>
    double Read(double percent);
}
