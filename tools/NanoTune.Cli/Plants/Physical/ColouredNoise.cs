using NanoTune.Plants;

namespace NanoTune.Cli.Plants.Physical;

/// <summary>Normal noise that forgets its past exponentially, over <paramref name="memory"/> seconds. It starts at 0.</summary>
internal sealed class ColouredNoise(double deviation, double memory, int seed)
{
    private readonly SeededRandom _random = new(seed);
    private double _value;

    public double Advance(double seconds)
    {
        if (deviation > 0)
        {
            double kept = Math.Exp(-seconds / memory);
            _value = (kept * _value) + (deviation * Math.Sqrt(1 - (kept * kept)) * _random.Normal());
        }

        return _value;
    }
}
