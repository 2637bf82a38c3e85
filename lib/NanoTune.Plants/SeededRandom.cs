using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>Random numbers that are the same on every runtime, from the SplitMix64 generator.</summary>
public sealed class SeededRandom
{
    private const double TwoToThe53 = 9007199254740992.0;

    private ulong _state;

    /// <summary>Equal seeds give equal sequences.</summary>
    public SeededRandom(int seed) => _state = (ulong)(long)seed;

    /// <summary>Uniform, from 0 up to but not including 1.</summary>
    public double Uniform()
    {
        _state += 0x9E3779B97F4A7C15;
        ulong mixed = (_state ^ (_state >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return (long)((mixed ^ (mixed >> 31)) >> 11) / TwoToThe53;
    }

    /// <summary>Uniform between two bounds.</summary>
    public double Between(double low, double high) => low + ((high - low) * Uniform());

    /// <summary>Between two positive bounds, with a uniform logarithm.</summary>
    public double LogBetween(double low, double high) => low * Elementary.Pow(high / low, Uniform());

    /// <summary>Normal, with mean 0 and standard deviation 1, by the Box–Muller transform.</summary>
    public double Normal() => Elementary.Sqrt(-2 * Elementary.Log(1 - Uniform())) * Elementary.Sin(Elementary.TwoPi * Uniform());
}
