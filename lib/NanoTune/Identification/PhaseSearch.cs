using NanoTune.Numerics;

namespace NanoTune.Identification;

/// <summary>Finds, in slices, where a model's phase falls through a given value.</summary>
internal sealed class PhaseSearch
{
    private const int Bisections = 12;

    private readonly ProcessModel _model;
    private readonly double _delay;
    private readonly double _phase;
    private double _ratio;
    private int _steps;

    /// <summary>Prepares a search for a phase in radians, on the model with <paramref name="addedDelay"/> seconds more of dead time.</summary>
    /// <remarks>It covers the frequencies within the factor <paramref name="reach"/> of the one given.</remarks>
    public PhaseSearch(ProcessModel model, double addedDelay, double phase, double frequency, double reach)
    {
        _ratio = reach;
        _model = model;
        _delay = addedDelay;
        _phase = phase;
        Frequency = frequency;
    }

    /// <summary>In radians a second: the answer, once the work is done.</summary>
    public double Frequency { get; private set; }

    /// <summary>Whether the model has the phase at <see cref="Frequency"/>, to a degree.</summary>
    public bool IsFound => Elementary.Abs(Excess) < Elementary.Pi / 180;

    private double Excess => _model.Phase(Frequency) - (_delay * Frequency) - _phase;

    /// <summary>Does one slice. False means that it has finished.</summary>
    public bool Work()
    {
        _ratio = Elementary.Sqrt(_ratio);
        Frequency = 0 < Excess ? Frequency * _ratio : Frequency / _ratio;
        return ++_steps < Bisections;
    }
}
