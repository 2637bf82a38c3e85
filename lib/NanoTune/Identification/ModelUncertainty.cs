namespace NanoTune.Identification;

/// <summary>A bound on a model's relative error, octave by octave around the frequency of its experiment.</summary>
internal sealed class ModelUncertainty
{
    public const int Octaves = 10;

    private const int OctavesBelow = 6;

    private readonly double[] _errors = new double[Octaves];
    private readonly double _lowest;

    public ModelUncertainty(double frequency) => _lowest = frequency / (1 << OctavesBelow);

    /// <summary>An octave's frequency, in radians a second.</summary>
    public double Frequency(int octave) => _lowest * (1 << octave);

    public void Set(int octave, double error) => _errors[octave] = error;

    /// <summary>The bound at any frequency.</summary>
    public double At(double frequency)
    {
        int octave = 0;
        double ratio = frequency / _lowest;
        for (; 2 <= ratio && octave < Octaves - 1; octave++)
        {
            ratio *= 0.5;
        }

        return ratio < 1 || octave == Octaves - 1 ? _errors[octave] : _errors[octave] + ((ratio - 1) * (_errors[octave + 1] - _errors[octave]));
    }
}
