using NanoTune.Plants;

namespace NanoTune.Cli.Plants.Physical;

/// <summary>What a real sensor does besides white noise. Sizes are in percent of span, and times in seconds.</summary>
internal sealed record Instrument
{
    private const double SmallestEcho = 5;
    private const double LargestEcho = 30;

    /// <summary>The standard deviation of its coloured noise.</summary>
    public double Colour { get; init; }

    public double ColourMemory { get; init; } = 1;

    /// <summary>The amplitude of waves on the surface.</summary>
    public double Wave { get; init; }

    public double WavePeriod { get; init; } = 1;

    /// <summary>The time between readings; 0 gives one in every scan.</summary>
    public double Interval { get; init; }

    /// <summary>The step between the values that it can show.</summary>
    public double Step { get; init; }

    /// <summary>The share of readings that are false echoes, 5 to 30 % off either way.</summary>
    public double Echoes { get; init; }

    /// <summary>The share of readings that are 0.</summary>
    public double Dropouts { get; init; }

    /// <summary>A working one, which tells the time by <paramref name="clock"/>.</summary>
    public ITransmitter Fit(Func<double> clock, int seed) => new Transmitter(this, clock, seed);

    private sealed class Transmitter(Instrument kind, Func<double> clock, int seed) : ITransmitter
    {
        // A reading that falls due on a scan must not slip to the next by rounding.
        private const double Rounding = 1e-9;

        private readonly SeededRandom _random = new(~seed);
        private readonly ColouredNoise _colour = new(kind.Colour, kind.ColourMemory, seed ^ int.MaxValue);
        private double _readAt = double.NaN;
        private double _reading;

        public double Read(double percent)
        {
            double now = clock();
            if (kind.Interval > 0 && Math.Floor((now / kind.Interval) + Rounding) == Math.Floor((_readAt / kind.Interval) + Rounding))
            {
                return _reading;
            }

            percent += _colour.Advance(double.IsNaN(_readAt) ? 0 : now - _readAt);
            percent += kind.Wave > 0 ? kind.Wave * Math.Sin(Math.Tau * now / kind.WavePeriod) : 0;
            _readAt = now;
            double luck = _random.Uniform();
            if (luck < kind.Echoes)
            {
                percent += Math.CopySign(_random.Between(SmallestEcho, LargestEcho), _random.Between(-1, 1));
            }

            return _reading = 1 - luck <= kind.Dropouts ? 0 : kind.Step > 0 ? kind.Step * Math.Round(percent / kind.Step) : percent;
        }
    }
}
