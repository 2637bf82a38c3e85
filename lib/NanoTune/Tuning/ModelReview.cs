using NanoTune.Experiments;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Tuning;

/// <summary>Fits a model to an experiment's record, in slices, and says whether gains may be designed from it.</summary>
internal sealed class ModelReview
{
    private const int MostAttempts = 3;
    private const int MostExtensions = 2;

    // No model is trusted with more misfit than this, with the noise and without, or with more doubt.
    private const double WorstMisfit = 0.5;
    private const double WorstExcessMisfit = 0.25;
    private const double WorstDoubt = 0.6;
    private const double SuspectMisfit = 0.015;
    private const double MostUnstableMisfit = 0.03;

    // Of its steady-state gain, at the relay's frequency.
    private const double FollowingShare = 0.4;

    // What tells a small swing of the process from a ripple.
    private const double MostResonance = 5;
    private const double ClearMisfit = 0.1;
    private const int RippleScans = 32;

    private readonly ExperimentLoop _loop;
    private readonly Tuner _tuner;
    private ModelFit? _fit;
    private int _attempts = 1;
    private int _extensions;
    private double _lastDistortion = 1;

    public ModelReview(ExperimentLoop loop, Tuner tuner)
    {
        _loop = loop;
        _tuner = tuner;
    }

    public enum Verdict
    {
        /// <summary>There is more to do.</summary>
        Pending,

        /// <summary>The model is good enough.</summary>
        Accept,

        /// <summary>It is sound but not sure enough: the experiment goes on, and keeps its record.</summary>
        Extend,

        /// <summary>No linear model explains the record, as after a change of load: the experiment starts afresh.</summary>
        Repeat,

        /// <summary>Repeating has not helped.</summary>
        Refuse,
    }

    /// <summary>Does one slice. With a verdict, the result has the model and what goes with it.</summary>
    public Verdict Work(TuneResult result, HoldController hold)
    {
        if (_fit == null || _fit.IsSpoilt)
        {
            // A process that was left in manual is not unstable.
            TuneOptions options = _loop.Options;
            _fit = new ModelFit(_loop.Record, hold.CycleScans, options.Period, result.Sensor, options.GainsInUse != null);

            // The record shows the mean wait for a time-proportioned output. A move that just misses its pulse waits half a window more.
            _fit.AddedDelay = options.OutputWindow / 2;

            // In slow noise a tank can pass for a quick, weak process. Its gain is taken as at least half of what the climb showed.
            _fit.LeastGain = _loop.Arrival.Climb / (double)((2 * (_loop.Holding - _loop.OutputMin)) + _loop.Amplitude + 1);
            return Verdict.Pending;
        }

        if (_fit.Work())
        {
            return Verdict.Pending;
        }

        ModelFit fit = _fit;
        _fit = null;
        Report(fit, result);
        return Judge(fit, result, hold);
    }

    /// <summary>Takes back a model that was accepted, because the process has not behaved like it since.</summary>
    public Verdict Doubt()
    {
        _loop.HasRoughModel = false;
        _loop.SuspectRipple();
        return Retry();
    }

    private void Report(ModelFit fit, TuneResult result)
    {
        result.Model = fit.Model;
        if (fit.Model != null)
        {
            result.Fit = 1 - fit.Misfit;
            result.Play = fit.Backlash;

            // The model's estimate is the finer, but the experiment's is the one that cannot be far out.
            TuneOptions options = _loop.Options;
            double rough = Signal.ToPercent(_loop.Holding), reach = options.Amplitude / 2;
            double holding = Elementary.Clamp(fit.HoldingOutput, rough - reach, rough + reach);
            result.HoldingOutput = Elementary.Clamp(holding, options.OutputMin, options.OutputMax);
        }
    }

    private Verdict Judge(ModelFit fit, TuneResult result, HoldController hold)
    {
        ExperimentLoop loop = _loop;
        double excess = fit.Model == null ? 1 : fit.ExcessMisfit, distortion = fit.Model == null ? 1 : fit.Distortion;
        bool mayHaveStalled = _attempts == 1 && SuspectMisfit < distortion && SuspectDeadZone(result);
        bool isUsable = excess < WorstExcessMisfit && fit.Misfit < WorstMisfit && !hold.HasLostHold
            && !(loop.IsSwingSmall && MayBeRipple(fit));

        // An actuator that is slow for large moves can pass for an unstable process, but then the fit is poor.
        loop.HasRoughModel = isUsable && (0 <= fit.Model!.A0 || MostUnstableMisfit < distortion);
        bool isDistorted = isUsable && !fit.AllowsForPlay && _tuner.MostMisfit <= distortion;

        // In a process that follows the relay most of the way, distortion points to play. A gentler repeat would lose more gain to that.
        // But play matters less in a stronger test, so distortion that has grown is a rate limit's.
        bool mayStick = isDistorted && distortion < _lastDistortion
            && FollowingShare < fit.Model!.A0 * fit.Model.Magnitude(fit.Model.Uncertainty!.Centre);
        _lastDistortion = mayStick ? distortion : _lastDistortion;
        bool isLinear = isUsable && !mayHaveStalled && (_attempts > 1 || !isDistorted || mayStick);
        loop.IsUnsure = isLinear
            && _tuner.MostDoubt * (1 + (_extensions / 2.0)) < ((fit.MayHideLag || mayStick) && _extensions == 0 ? WorstDoubt : fit.Doubt)
            && loop.Record.IsOn && _extensions++ < MostExtensions;
        if (!isUsable)
        {
            loop.SuspectRipple();
        }

        return loop.IsUnsure ? Verdict.Extend
            : isLinear && fit.Doubt < WorstDoubt ? Verdict.Accept
            : Retry();
    }

    private Verdict Retry() => _attempts++ < MostAttempts ? Verdict.Repeat : Verdict.Refuse;

    // A relay that follows a ripple is fitted well by a sharp resonance with next to no gain below it, and passably by a very fast process.
    private bool MayBeRipple(ModelFit fit)
    {
        CycleShape shape = _loop.Shape!;
        return (shape.Scans < RippleScans && ClearMisfit < fit.Misfit && _attempts < MostAttempts)
            || MostResonance * shape.Amplitude * fit.Model!.Magnitude(1 / (shape.Scans * _loop.Options.Period)) < shape.Swing;
    }

    // A pump that stalls at the relay's low level makes the holding output seem lower than it was at rest, and the gain too.
    private bool SuspectDeadZone(TuneResult result)
    {
        const int SmallestDropInAmplitude = 12;
        int rest = _loop.Arrival.RestOutput, amplitude = _loop.Amplitude, drop = rest - Signal.FromPercent(result.HoldingOutput);
        if (drop < amplitude / SmallestDropInAmplitude || rest - amplitude > BlindSearch.WidestDeadZone)
        {
            return false;
        }

        _loop.Holding = rest;
        _loop.Arrival.DeadZone = rest - (int)((long)amplitude * (amplitude - drop) / (2L * (amplitude + drop)));
        return true;
    }
}
