using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>Finds a loop's <see cref="LoopMargins"/> in slices, by following its Nyquist curve.</summary>
/// <remarks>
/// With the phase unwrapped as <see cref="ProcessModel.Phase"/> does, the curve makes the encirclements that Nyquist's criterion asks for
/// if it crosses the unit circle only above −180°, ends inside it and, for an unstable process, starts outside it.
/// </remarks>
internal sealed class MarginSearch
{
    private const double LowestOfCrossover = 0.001;
    private const double PhaseStep = 0.1;
    private const double SmallestDistance = 1e-3;
    private const int PointsPerSlice = 2;

    // A larger error bound comes from doubt about the phase, which is already taken at its worst.
    private const double MostGainError = 1.5;

    private readonly ProcessModel _model;
    private readonly PidGains _gains;
    private readonly double _period;
    private readonly FrequencySweep _sweep;
    private double _distance = 1;
    private double _worstDistance = 1;
    private double _gain;
    private double _phase;
    private double _re;
    private double _im;
    private bool _hasStarted;

    public MarginSearch(ProcessModel model, PidGains gains, double period)
    {
        _model = model;
        _gains = gains;
        _period = period;
        _sweep = new FrequencySweep(model, period, LowestOfCrossover, PhaseStep);
    }

    /// <summary>The margins, complete once the work is done.</summary>
    public LoopMargins Margins { get; } = new() { IsStable = true };

    /// <summary>Does one slice. False means that it has finished.</summary>
    public bool Work()
    {
        if (_sweep.Crossover == 0)
        {
            _sweep.Prepare();
            return true;
        }

        for (int i = 0; i < PointsPerSlice; i++)
        {
            if (!_sweep.Next())
            {
                Margins.IsStable = Margins.IsStable && _gain < 1;
                Margins.Ms = 1 / Elementary.Max(_distance, SmallestDistance);
                Margins.WorstMs = 1 / Elementary.Max(_worstDistance, SmallestDistance);
                return false;
            }

            Visit();
        }

        return true;
    }

    private void Visit()
    {
        ControllerResponse.Of(_gains, _period, _sweep.IntegratorIm, out double re, out double im);
        double gain = _sweep.Magnitude * Elementary.Sqrt((re * re) + (im * im));
        double phase = _sweep.Phase + Elementary.Atan2(im, re);
        re = _sweep.IsPhaseLost ? -gain : gain * Elementary.Cos(phase);
        im = _sweep.IsPhaseLost ? 0 : gain * Elementary.Sin(phase);
        if (_hasStarted)
        {
            NoteCrossings(gain, phase);
            double distance = DistanceToChord(_sweep.IsPhaseLost ? re : _re, _sweep.IsPhaseLost ? im : _im, re, im);
            double error = Elementary.Min(_sweep.Error, _sweep.IsPhaseLost ? MostGainError : 1);
            _distance = Elementary.Min(_distance, distance);
            _worstDistance = Elementary.Min(_worstDistance, distance - (error * Elementary.Min(gain, 1)));
        }
        else if (_model.A0 < 0 && gain < 1)
        {
            Margins.IsStable = false;
        }

        _hasStarted = true;
        _gain = gain;
        _phase = phase;
        _re = re;
        _im = im;
    }

    private void NoteCrossings(double gain, double phase)
    {
        if (gain < 1 != _gain < 1)
        {
            double margin = Elementary.Pi + _phase + ((phase - _phase) * (_gain - 1) / (_gain - gain));
            Margins.PhaseMargin = Elementary.Clamp(margin * 180 / Elementary.Pi, -180, Margins.PhaseMargin);
            Margins.IsStable = Margins.IsStable && 0 < margin;
        }

        if (phase < -Elementary.Pi && -Elementary.Pi <= _phase)
        {
            double crossing = _gain + ((gain - _gain) * (_phase + Elementary.Pi) / (_phase - phase));
            Margins.GainMargin = 0 < crossing && Margins.GainMargin == double.PositiveInfinity ? 1 / crossing : Margins.GainMargin;
        }

        // A derivative can lift the curve outside the unit circle on a later turn.
        if (_sweep.IsPhaseLost && 1 < gain)
        {
            Margins.GainMargin = Elementary.Min(Margins.GainMargin, 1 / gain);
        }
    }

    // From −1 to the straight line between two points of the curve, which cannot step over a near miss.
    private static double DistanceToChord(double fromRe, double fromIm, double toRe, double toIm)
    {
        double alongRe = toRe - fromRe, alongIm = toIm - fromIm;
        double part = Elementary.Clamp(-(((1 + fromRe) * alongRe) + (fromIm * alongIm)) / ((alongRe * alongRe) + (alongIm * alongIm) + 1e-100), 0, 1);
        double re = 1 + fromRe + (part * alongRe), im = fromIm + (part * alongIm);
        return Elementary.Sqrt((re * re) + (im * im));
    }
}
