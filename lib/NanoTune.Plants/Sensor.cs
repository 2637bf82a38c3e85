using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>A transmitter with white noise and a 12-bit converter, which can be made to misbehave.</summary>
public sealed class Sensor
{
    private const double CountsPerPercent = Signal.FullScaleCounts / 100.0;

    private readonly SeededRandom _random;
    private int _counts;
    private double _spike;

    /// <summary>A healthy sensor with <paramref name="noise"/> percent of span (σ).</summary>
    public Sensor(double noise = 0, int seed = 1)
    {
        Noise = noise;
        _random = new SeededRandom(seed);
    }

    /// <summary>The noise's standard deviation, in percent of span.</summary>
    public double Noise { get; set; }

    /// <summary>The step between readings, in counts. More than 1 makes a coarse sensor: 16 leaves 8 bits.</summary>
    public int Resolution { get; set; } = 1;

    /// <summary>The share of readings, from 0 to 1, that are off by <see cref="SpikeSize"/> either way.</summary>
    public double SpikeShare { get; set; }

    /// <summary>The size of the random spikes, in percent of span.</summary>
    public double SpikeSize { get; set; } = 20;

    /// <summary>What stands ahead of the converter, if anything.</summary>
    public ITransmitter? Transmitter { get; set; }

    /// <summary>While set, the last reading repeats.</summary>
    public bool IsFrozen { get; set; }

    /// <summary>While set, every conversion fails.</summary>
    public bool HasFailed { get; set; }

    /// <summary>Throws the next reading alone off by <paramref name="percent"/> of span.</summary>
    public void Spike(double percent) => _spike = percent;

    /// <summary>Converts the true value in percent to a <see cref="Signal"/>, or gives <see cref="Signal.Invalid"/>.</summary>
    public int Read(double percent)
    {
        if (HasFailed)
        {
            return Signal.Invalid;
        }

        if (!IsFrozen)
        {
            percent += NextError();
            double steps = Elementary.Round((Transmitter == null ? percent : Transmitter.Read(percent)) * CountsPerPercent / Resolution);
            _counts = (int)Elementary.Clamp(steps * Resolution, 0, Signal.FullScaleCounts);
        }

        return Signal.FromCounts(_counts, 1);
    }

    private double NextError()
    {
        double error = Noise == 0 ? _spike : _spike + (Noise * _random.Normal());
        _spike = 0;
        if (SpikeShare != 0 && _random.Uniform() < SpikeShare)
        {
            error += _random.Uniform() < 0.5 ? SpikeSize : -SpikeSize;
        }

        return error;
    }
}
