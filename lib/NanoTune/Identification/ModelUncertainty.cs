using NanoTune.Numerics;

namespace NanoTune.Identification;

/// <summary>A bound on a model's relative error, octave by octave around the frequency of its experiment.</summary>
internal sealed class ModelUncertainty
{
    public const int Octaves = 10;
    public const int OctavesBelow = 6;

    // A byte holds the root of an error, in these steps: 1 % of error to a tenth of itself, and at most 400 %.
    private const double RootStep = 1 / 127.5;

    public readonly byte[] Steps = new byte[Octaves];

    private readonly double _lowest;

    public ModelUncertainty(double frequency) => _lowest = frequency / (1 << OctavesBelow);

    /// <summary>The frequency of the experiment, in radians a second.</summary>
    public double Centre => Frequency(OctavesBelow);

    /// <summary>An octave's frequency, in radians a second.</summary>
    public double Frequency(int octave) => _lowest * (1 << octave);

    public void Set(int octave, double error) =>
        Steps[octave] = (byte)Elementary.Min((Elementary.Sqrt(error) / RootStep) + 0.5, byte.MaxValue);

    /// <summary>The bound at any frequency.</summary>
    public double At(double frequency)
    {
        int octave = 0;
        double ratio = frequency / _lowest;
        for (; 2 <= ratio && octave < Octaves - 1; octave++)
        {
            ratio *= 0.5;
        }

        int below = Steps[octave], above = ratio < 1 || octave == Octaves - 1 ? below : Steps[octave + 1];
        double root = RootStep * (below + ((ratio - 1) * (above - below)));
        return root * root;
    }
}
