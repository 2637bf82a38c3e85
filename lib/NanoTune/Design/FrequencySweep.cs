using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>Walks up a sampled model's frequency response to the Nyquist frequency, in steps that follow its phase.</summary>
internal sealed class FrequencySweep
{
    private const double WidestStep = 0.35;

    // Where the gain falls like a double integrator's, the sensitivity peak is narrow although the phase hardly turns.
    private const double SteepStep = 0.17;
    private const double NarrowestStep = 0.01;

    // With a turn and a quarter of lag, or this much error beyond the crossover, the phase is past trusting and only the gain counts.
    private const double LastTrustedPhase = -2.5 * Elementary.Pi;
    private const double LastTrustedError = 0.6;

    private readonly ProcessModel _model;
    private readonly double _period;
    private readonly double _delay;
    private readonly double _phaseStep;
    private readonly double _below;
    private double _step = WidestStep;
    private double _search;

    /// <summary>Prepares a sweep that starts at a fraction of the phase crossover, and turns by about <paramref name="phaseStep"/> radians a step.</summary>
    public FrequencySweep(ProcessModel model, double period, double below, double phaseStep)
    {
        _model = model;
        _period = period;
        _delay = model.DeadTime + (period / 2);
        _below = below;
        _phaseStep = phaseStep;
        _search = Elementary.Pi / Elementary.Max(_delay, period);
    }

    /// <summary>Roughly where the phase passes −180°, once <see cref="Prepare"/> has finished.</summary>
    public double Crossover { get; private set; }

    /// <summary>In radians a second.</summary>
    public double Frequency { get; private set; }

    public double Magnitude { get; private set; }

    /// <summary>The bound on the model's relative error.</summary>
    public double Error { get; private set; }

    /// <summary>Unwrapped, in radians, with the half scan by which a held output lags.</summary>
    public double Phase { get; private set; }

    /// <summary>Whether the response must be taken to point the worst way.</summary>
    public bool IsPhaseLost { get; private set; }

    /// <summary>The controller's backward difference has 1/s = period/2 + j·this.</summary>
    public double IntegratorIm => -0.5 * _period * Elementary.Cos(Frequency * _period / 2) / Elementary.Sin(Frequency * _period / 2);

    /// <summary>Does one slice of the search for the crossover. False means that the sweep can begin.</summary>
    public bool Prepare()
    {
        const double Ratio = 0.8;
        const double LowestSearched = 1e-4;
        for (int i = 0; i < 6 && Crossover == 0; i++, _search *= Ratio)
        {
            if (-Elementary.Pi < PhaseAt(_search))
            {
                Crossover = _search;
            }
            else if (_search * _delay < LowestSearched)
            {
                // The phase is never above −180°, so only derivative action can help, and the dead time limits that.
                Crossover = 0.25 / _delay;
            }
        }

        return Crossover == 0;
    }

    /// <summary>Moves to the next frequency. False means that there is none.</summary>
    public bool Next()
    {
        double from = Frequency, phaseBefore = Phase, magnitudeBefore = Magnitude;
        Frequency = from == 0 ? Crossover * _below : from * (1 + _step);
        if (Elementary.Pi < Frequency * _period)
        {
            Frequency = Elementary.Pi / _period;
            if (Frequency <= from)
            {
                return false;
            }
        }

        Phase = PhaseAt(Frequency);
        Magnitude = _model.Magnitude(Frequency);
        Error = _model.RelativeError(Frequency);
        IsPhaseLost = IsPhaseLost || Phase < LastTrustedPhase
            || (LastTrustedError < Error && Phase < -Elementary.Pi && Crossover < Frequency);
        if (from != 0)
        {
            // A resonance needs short steps even where the dead time no longer does.
            double turn = Elementary.Abs(Phase - phaseBefore + (IsPhaseLost ? _delay * (Frequency - from) : 0));
            double widest = IsPhaseLost ? 1 : Magnitude * (1 + (1.7 * _step)) < magnitudeBefore && -Elementary.Pi < Phase ? SteepStep : WidestStep;
            _step = Elementary.Clamp(_step * _phaseStep / (turn + 1e-9), NarrowestStep, Elementary.Min(2 * _step, widest));
        }

        return true;
    }

    private double PhaseAt(double frequency) => _model.Phase(frequency) - (frequency * _period / 2);
}
