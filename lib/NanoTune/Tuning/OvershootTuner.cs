using System;
using NanoTune.Control;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Rules;
using NanoTune.Text;

namespace NanoTune.Tuning;

/// <summary>A setpoint step under proportional control, and the PI of the <see cref="OvershootRule"/>.</summary>
/// <remarks>
/// The paper has a person, who knows the process, choose the gain and the step and see when it is at rest. Here a few relay cycles come
/// first and stand in for that knowledge. They also give the model against which the gains are checked; the gains come from the step alone.
/// </remarks>
public sealed class OvershootTuner : Tuner
{
    private const int RecordedSwitches = 6;
    private const int SteadySwitches = 4;
    private const int MostSwitches = 60;
    private const int MostTests = 8;
    private const int MostRetries = 2;

    // The user's own gain may miss the rule's range by this much.
    private const double Leniency = 0.03;

    private readonly double _givenGain;
    private readonly double _detuning;
    private ExperimentLoop _loop = null!;
    private Relay _relay = null!;
    private SetpointTest? _test;
    private double _gain;
    private double _tooLow;
    private double _tooHigh;
    private int _tests;
    private int _retries;
    private bool _hasSoftened;
    private bool _isMeasured;
    private bool _hasNoDesign;

    /// <summary>Creates the method for a test gain Kc0 in %/%, or 0 to search for one, and a detuning factor F.</summary>
    /// <exception cref="ArgumentException">The gain is negative or beyond <see cref="PidRange.MaxKp"/>, or the factor is not above 0.</exception>
    public OvershootTuner(double testGain = 0, double detuning = 1)
    {
        if (!(Elementary.IsFinite(testGain + detuning) && 0 <= testGain && testGain <= PidRange.MaxKp && 0 < detuning))
        {
            throw new ArgumentException("the test gain must be from 0 to 1000, and the detuning above 0");
        }

        _givenGain = testGain;
        _detuning = detuning;
    }

    /// <inheritdoc/>
    public override string Name => "overshoot";

    internal override bool IsMeasured => _isMeasured;

    internal override TuneReason Verdict =>
        _hasNoDesign ? TuneReason.NoDesign : _relay.Switches > MostSwitches ? TuneReason.Irregular : _relay.Verdict;

    private bool HasSurveyed => _relay.RecordedSwitches >= RecordedSwitches && _relay.SteadySwitches >= SteadySwitches;

    private bool IsInRange
    {
        get
        {
            double slack = _givenGain == 0 ? 0 : Leniency, overshoot = _test!.Response.Overshoot;
            return !_test.WasCutShort && OvershootRule.LeastOvershoot - slack <= overshoot && overshoot <= OvershootRule.MostOvershoot + slack;
        }
    }

    internal override void Prepare(ExperimentLoop loop)
    {
        _loop = loop;
        _relay = new Relay(loop);
        _test = null;
        _tooLow = _tooHigh = _tests = _retries = 0;
        _hasSoftened = _isMeasured = _hasNoDesign = false;
    }

    internal override int Step() => _test == null ? _relay.Step() : _test.Step();

    internal override bool Work()
    {
        if (_test == null)
        {
            if (!HasSurveyed)
            {
                return false;
            }

            _loop.Sensor.IsLearning = false;
            _loop.LikelyCause = TuneReason.None;
            _test = new SetpointTest(_loop, _relay);
            _gain = _givenGain == 0 ? _test.FirstGain : _givenGain;
        }
        else if (!_test.Work())
        {
            if (!_test.IsAtRest)
            {
                return false;
            }

            _isMeasured = _tests > 0 && (_tests == MostTests || !NeedsAnother(_test));
            if (!_isMeasured)
            {
                _tests++;
                _test.Begin(_gain);
            }
        }

        return true;
    }

    internal override HoldController Conclude(TuneResult result)
    {
        StepResponse response = _test!.Response;
        result.Details = new JsonObjectText().Add("steps", _test.Steps).Add("kc0", _gain).Add("step", _test.Size);
        if (!_test.WasCutShort)
        {
            result.Details.Add("overshoot", response.Overshoot).Add("tp", response.PeakScans * _loop.Options.Period).Add("b", response.Final / _test.Size);
        }

        return _test.Hold();
    }

    internal override PidGains? Design(TuneResult result)
    {
        StepResponse response = _test!.Response;
        if (IsInRange)
        {
            return OvershootRule.Gains(_gain, response.Overshoot, response.PeakScans * _loop.Options.Period, response.Final / _test.Size, _detuning);
        }

        result.OwnAdvice = "No step overshot by 10 to 60 %. " + (_givenGain == 0 ? "Keep the load steady, raise tune.amplitude, or try tune.method auto."
            : (_test.WasCutShort || OvershootRule.MostOvershoot < response.Overshoot ? "Lower" : "Raise") + " tune.kc0, or set it off.");
        _hasNoDesign = true;
        return null;
    }

    // Judges a test, and chooses the gain for the next.
    private bool NeedsAnother(SetpointTest test)
    {
        if (test.WasCutShort && (!_hasSoftened || _givenGain != 0))
        {
            _hasSoftened = true;
            test.Soften();
            return true;
        }

        if (IsInRange || _givenGain != 0)
        {
            return test.WasDisturbed && _retries++ < MostRetries;
        }

        double overshoot = test.WasCutShort ? 1 : test.Response.Overshoot;
        if (overshoot < OvershootRule.LeastOvershoot)
        {
            _tooLow = _gain;
            _gain *= 1.5;
        }
        else
        {
            // The logarithm of the overshoot goes with the damping, which falls about as the gain rises.
            _tooHigh = _gain;
            _gain *= overshoot < 1 ? Elementary.Clamp(-Elementary.Log(overshoot), 0.15, 1) : 0.6;
        }

        _gain = Elementary.Clamp(_tooLow * _tooHigh == 0 ? _gain : Elementary.Sqrt(_tooLow * _tooHigh), test.LeastGain, PidRange.MaxKp);
        return true;
    }
}
