using NanoTune.Numerics;

namespace NanoTune.Identification;

/// <summary>Σ x[i]·exp(−jθ(i + ½)) at a harmonic of the samples' whole length, by Goertzel's recurrence, in slices.</summary>
internal sealed class FourierSum
{
    public double Re;
    public double Im;

    private const int SamplesPerSlice = 200;

    private int _next;
    private double _newer;
    private double _older;

    /// <summary>Does one slice for an even number of samples. True means that the sum is ready, and that the next call begins another.</summary>
    public bool Advance(float[] samples, double angle)
    {
        double halfSin = Elementary.Sin(angle / 2);
        double twiceCos = 2 - (4 * halfSin * halfSin);
        double newer = _newer, older = _older;
        int i = _next;
        for (int end = i + SamplesPerSlice < samples.Length ? i + SamplesPerSlice : samples.Length; i < end; i += 2)
        {
            older = samples[i] + (twiceCos * newer) - older;
            newer = samples[i + 1] + (twiceCos * older) - newer;
        }

        bool isReady = i == samples.Length;
        _next = isReady ? 0 : i;
        _newer = isReady ? 0 : newer;
        _older = isReady ? 0 : older;
        if (isReady)
        {
            Re = (newer - older) * Elementary.Cos(angle / 2);
            Im = (newer + older) * halfSin;
        }

        return isReady;
    }
}
