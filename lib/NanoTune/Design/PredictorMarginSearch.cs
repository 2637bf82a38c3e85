using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>Finds, in slices, the stability and the sensitivity peak of a <see cref="SmithPredictor"/> on a process that may differ from its model.</summary>
/// <remarks>
/// With the model G·exp(−L·s) and the filter F = (1 + β·s)/(1 + To·s)², the sensitivity is (1 − F·exp(−L·s))/D, where
/// D = 1 − F·exp(−L·s) + F·P/G. The loop's own curve crosses the unit circle many times, so stability is read from D instead:
/// followed from zero frequency, its phase must end where it would for P = G·exp(−L·s), at 0.
/// </remarks>
internal sealed class PredictorMarginSearch
{
    private const double FrequencyStep = 0.12;
    private const double DelayStep = 0.2;
    private const double NegligibleGain = 0.15;
    private const double SmallestDistance = 1e-3;
    private const int MostPoints = 2000;

    private readonly ProcessModel _process;
    private readonly FirstOrderModel _model;
    private readonly double _to;
    private readonly double _beta;
    private readonly double _hold;
    private double _frequency;
    private double _phase;
    private double _loopGain;
    private double _loopIm;
    private int _points;

    public PredictorMarginSearch(ProcessModel process, FirstOrderModel model, double closedLoopTime, double period)
    {
        _process = process;
        _model = model;
        _to = closedLoopTime;
        _hold = period / 2;

        // The value that puts a zero of the sensitivity on the model's pole.
        double lag = model.Kind == ModelKind.Unstable ? -model.Lag : Elementary.Max(model.Lag, 1e-9), rest = 1 - (closedLoopTime / lag);
        _beta = model.Kind == ModelKind.Integrating ? (2 * closedLoopTime) + model.DeadTime : lag * (1 - (rest * rest * Elementary.Exp(-model.DeadTime / lag)));
        _frequency = 0.01 / (closedLoopTime + model.DeadTime + process.DeadTime);
    }

    /// <summary>The margins, complete once the work is done.</summary>
    public LoopMargins Margins { get; } = new() { Ms = 1, WorstMs = 1 };

    /// <summary>Does one slice. False means that it has finished.</summary>
    public bool Work()
    {
        double w = _frequency;
        double filter = Elementary.Sqrt(1 + (_beta * _beta * w * w)) / (1 + (_to * _to * w * w));
        double filterPhase = Elementary.Atan2(_beta * w, 1) - (2 * Elementary.Atan2(_to * w, 1));
        double poleRe = 1 - (int)_model.Kind, poleIm = _model.Kind == ModelKind.Integrating ? w : _model.Lag * w;
        double path = filter * _process.Magnitude(w) * Elementary.Sqrt((poleRe * poleRe) + (poleIm * poleIm)) / _model.Gain;
        double pathPhase = filterPhase + _process.Phase(w) - (_hold * w) + Elementary.Atan2(poleIm, poleRe);
        double pathRe = path * Elementary.Cos(pathPhase), pathIm = path * Elementary.Sin(pathPhase);
        filterPhase -= _model.DeadTime * w;
        double ownRe = 1 - (filter * Elementary.Cos(filterPhase)), ownIm = -filter * Elementary.Sin(filterPhase);
        double re = ownRe + pathRe, im = ownIm + pathIm;

        double turn = Elementary.Atan2(im, re) - (_phase = _points == 0 ? pathPhase : _phase);
        _phase += turn - (Elementary.TwoPi * Elementary.Round(turn / Elementary.TwoPi));
        double own = Elementary.Sqrt((ownRe * ownRe) + (ownIm * ownIm)) + 1e-100, distance = Elementary.Sqrt((re * re) + (im * im)) / own;
        double gain = path / own, error = Elementary.Min(_process.RelativeError(w), 1) * Elementary.Min(gain, 1);
        Margins.Ms = Elementary.Max(Margins.Ms, 1 / Elementary.Max(distance, SmallestDistance));
        Margins.WorstMs = Elementary.Max(Margins.WorstMs, 1 / Elementary.Max(distance - error, SmallestDistance));
        NoteCrossings(gain, ((pathRe * ownRe) + (pathIm * ownIm)) / (own * own), (pathIm * ownRe) - (pathRe * ownIm));

        _frequency += Elementary.Min(FrequencyStep * w, DelayStep / (_hold + Elementary.Max(_model.DeadTime, _process.DeadTime)));
        Margins.IsStable = Elementary.Abs(_phase) < Elementary.Pi;
        return ++_points < MostPoints && _frequency * _hold < Elementary.Pi / 2 && (w * _to < 1 || NegligibleGain < filter + path);
    }

    private void NoteCrossings(double gain, double re, double im)
    {
        if (_points > 0 && gain < 1 != _loopGain < 1)
        {
            Margins.PhaseMargin = Elementary.Min(Margins.PhaseMargin, Elementary.Atan2(Elementary.Sqrt((gain * gain) - (re * re)), -re) * 180 / Elementary.Pi);
        }

        if (im * _loopIm < 0 && re < 0 && gain < 1)
        {
            Margins.GainMargin = Elementary.Min(Margins.GainMargin, 2 / (gain + _loopGain));
        }

        _loopGain = gain;
        _loopIm = im;
    }
}
