using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>For given integral and derivative times, finds in slices the highest kp that keeps the Nyquist curve out of the Ms circle.</summary>
/// <remarks>
/// Each frequency forbids one interval of kp: the roots of a quadratic. Coming down from high frequencies, every interval is an upper bound
/// until the curve has passed the circle on the stable side. Below that an interval matters only if it contains the gain found so far.
/// </remarks>
internal sealed class GainLimit
{
    private const int MostPoints = 72;
    private const int PointsBuiltPerSlice = 2;

    // A square root counts as one more point.
    private const int PointsTestedPerSlice = 26;
    private const double LowestOfCrossover = 0.008;
    private const double PhaseStep = 0.22;

    // So much of the model's error fits into the tolerance on Ms; the rest widens the circle. A higher peak is more sensitive.
    private const double ToleratedError = 0.06, ToleratedAtPeakOfOne = 0.154;
    private const double MostWidening = 0.45;

    // With more lag than this, no derivative brings the curve back to the stable side of the circle.
    private const double LastRecoverablePhase = -1.3 * Elementary.Pi;

    private readonly ProcessModel _model;
    private readonly FrequencySweep _sweep;
    private readonly double _halfPeriod;
    private readonly double _ty;
    private readonly double _radius;
    private readonly float[] _frequency = new float[MostPoints];
    private readonly float[] _re = new float[MostPoints];
    private readonly float[] _im = new float[MostPoints];
    private readonly float[] _integratorIm = new float[MostPoints];
    private readonly float[] _clearance = new float[MostPoints];
    private int _points;
    private int _trustedPoints;
    private int _recoverablePoints;

    // Up to here the model's gain has only fallen.
    private int _fallingPoints;
    private double _lastMagnitude = double.MaxValue;
    private int _lowestInside;
    private int _next;
    private double _integral;
    private double _td;
    private double _tf;
    private bool _hasPassedCircle;
    private bool _isBelowInterval;

    /// <summary>Prepares for a model behind a measurement filter with time constant <paramref name="ty"/>.</summary>
    public GainLimit(ProcessModel model, double period, double ty, double ms)
    {
        _model = model;
        _sweep = new FrequencySweep(model, period, LowestOfCrossover, PhaseStep);
        _halfPeriod = period / 2;
        _ty = ty;
        _radius = 1 / ms;
    }

    /// <summary>Roughly where the process's phase passes −180°, in radians a second.</summary>
    public double PhaseCrossover => _sweep.Crossover;

    /// <summary>The highest kp, or 0 if there is none.</summary>
    public double Gain { get; private set; }

    /// <summary>Roughly where the loop's gain first falls below 1.</summary>
    public double GainCrossover => _frequency[_lowestInside];

    /// <summary>Does one slice of tabulating the model. False means that the table is ready.</summary>
    public bool Build()
    {
        if (_sweep.Crossover == 0)
        {
            _sweep.Prepare();
            return true;
        }

        for (int i = 0; i < PointsBuiltPerSlice; i++)
        {
            if (_points == MostPoints || !_sweep.Next())
            {
                return false;
            }

            AddPoint();
        }

        return true;
    }

    /// <summary>Begins the search for a kp of at most <paramref name="most"/>.</summary>
    public void Start(double ti, double td, double tf, double most)
    {
        _integral = 1 / ti;
        _td = td;
        _tf = tf + 1e-9;
        _next = _points - 1;
        _hasPassedCircle = _isBelowInterval = false;
        Gain = most;
        _lowestInside = _next;
    }

    /// <summary>Does one slice. False means that the <see cref="Gain"/> is ready.</summary>
    public bool Work()
    {
        // A local costs the interpreter half of what a field does.
        double integral = _integral, constant = 1 + (integral * _halfPeriod), td = _td, tf = _tf, trustedTf = tf + _halfPeriod, gain = Gain;
        float[] res = _re, ims = _im, integratorIms = _integratorIm, clearances = _clearance;
        int i = _next, trusted = _trustedPoints;
        for (int last = i - PointsTestedPerSlice; i > last && i >= 0; i--)
        {
            // Far up, the half scan by which a backward difference lags is not counted on to tame the derivative.
            double q = integratorIms[i], filter = i < trusted ? trustedTf : tf, derivative = td / ((filter * filter) + (q * q));
            double cRe = constant + (derivative * filter), cIm = (integral - derivative) * q, modelRe = res[i], modelIm = ims[i];
            double re = (cRe * modelRe) - (cIm * modelIm), im = (cRe * modelIm) + (cIm * modelRe);
            double power = (re * re) + (im * im), clearance = clearances[i];
            if (i >= trusted && 4 * power * gain * gain < clearance * clearance)
            {
                // Too close to the origin to reach the circle, whatever the phase.
                _isBelowInterval = true;
            }
            else if (i >= trusted || (re < 0 && power * clearance < re * re))
            {
                if (i >= trusted)
                {
                    re = -Elementary.Sqrt(power);
                    last++;
                }

                // |1 + k·G|² < r² between the roots of |G|²·k² + 2·Re G·k + 1 − r².
                if ((gain * ((power * gain) + re + re)) + clearance < 0 || ((!_hasPassedCircle || _isBelowInterval) && -re < power * gain))
                {
                    // Only a self-regulating process is safe at any lower gain.
                    gain = _hasPassedCircle && _model.A0 <= 0 ? 0 : clearance / (Elementary.Sqrt((re * re) - (power * clearance)) - re);
                    last++;
                }

                // The intervals of neighbouring frequencies join up, so a gain between two of them is forbidden too.
                _isBelowInterval = power * gain < -re;
            }
            else
            {
                _hasPassedCircle |= im < 0 && i < _recoverablePoints;
                _isBelowInterval = false;
            }

            if (power * gain * gain < 1)
            {
                _lowestInside = i;
            }
            else if (i < _fallingPoints && _hasPassedCircle && 4 < ((modelRe * modelRe) + (modelIm * modelIm)) * gain * gain)
            {
                // The controller's gain is never below kp, so at any lower frequency the curve is beyond the circle.
                i = 0;
            }
        }

        _next = i;
        Gain = i >= 0 || _hasPassedCircle ? gain : 0;
        return i >= 0;
    }

    private void AddPoint()
    {
        double q = _sweep.IntegratorIm, lag = _ty + _halfPeriod;
        double scale = _sweep.Magnitude / ((lag * lag) + (q * q));
        double filterRe = scale * ((_halfPeriod * lag) + (q * q)), filterIm = scale * _ty * q;
        double cos = Elementary.Cos(_sweep.Phase), sin = Elementary.Sin(_sweep.Phase);
        _frequency[_points] = (float)_sweep.Frequency;
        _re[_points] = (float)((cos * filterRe) - (sin * filterIm));
        _im[_points] = (float)((cos * filterIm) + (sin * filterRe));
        _integratorIm[_points] = (float)q;

        // Where the curve meets the circle, the loop's gain is about 0.8 below the phase crossover and 0.4 above it.
        double error = Elementary.Max(_sweep.Error - Elementary.Min(ToleratedError, ToleratedAtPeakOfOne * _radius * _radius), 0);
        double radius = Elementary.Min(_radius + (error * (_sweep.Frequency < _sweep.Crossover ? 0.8 : 0.4)), _radius + (MostWidening * (1 - _radius)));
        _fallingPoints += _fallingPoints == _points && _sweep.Magnitude <= _lastMagnitude ? 1 : 0;
        _lastMagnitude = _sweep.Magnitude;
        _clearance[_points++] = (float)(1 - (radius * radius));
        _trustedPoints = _sweep.IsPhaseLost ? _trustedPoints : _points;
        _recoverablePoints = LastRecoverablePhase < _sweep.Phase ? _points : _recoverablePoints;
    }
}
