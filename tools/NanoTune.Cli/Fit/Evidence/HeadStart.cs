using MathNet.Numerics.Statistics;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;

namespace NanoTune.Cli.Fit.Evidence;

/// <summary>What the measurement did before the input's first step. A thermostat, or an operator, steps because it has moved.</summary>
internal sealed class HeadStart
{
    // Of the measurement's range.
    private const double ClearShare = 0.05;

    private readonly int _direction;
    private readonly bool _isOnOff;
    private readonly bool _isClear;
    private readonly bool _isInOneSample;
    private readonly bool _isAtSetpoint;

    public HeadStart(Log log)
    {
        Recording recording = log.Recording;
        (double time, double level) = recording.Changes[0];
        double[] lead =
            [.. recording.Samples.Take(recording.SamplesUntil(time + (0.45 * recording.Period))).Select(sample => sample.Value)];
        bool hasOtherCause = log.OtherInputs.Any(other => other.Values.Take(lead.Length).Any(value => value != other.Values[0]));
        if (lead.Length < 5 || hasOtherCause)
        {
            return;
        }

        double rest = lead[..(lead.Length / 2)].Median(), noise = Residuals.Noise(lead[..^1]), moved = lead[^1] - rest;
        double range = recording.Samples.Max(sample => sample.Value) - recording.Samples.Min(sample => sample.Value);
        int way = Math.Sign(moved);
        if (Math.Abs(moved) <= 2 * noise || lead[^2..].Max(value => way * value) <= lead[..^2].Max(value => way * value))
        {
            return;
        }

        _direction = -way * Math.Sign(level - recording.FirstInput);
        _isOnOff = Math.Min(level, recording.FirstInput) == 0
            && recording.Changes.All(change => change.Value == level || change.Value == recording.FirstInput);
        _isInOneSample = way * (lead[^2] - rest) <= 3 * noise;
        _isClear = !_isInOneSample && Math.Abs(moved) > Math.Max(ClearShare * range, 4 * noise);
        _isAtSetpoint = log.Setpoint is (_, var setpoints) && setpoints[lead.Length - 1] == setpoints[0]
            && Math.Abs(lead[^1] - setpoints[0]) < 0.25 * range;
    }

    /// <summary>Whether the input was switched on or off against a move of the measurement.</summary>
    public bool SuggestsThermostat => _isOnOff && !_isInOneSample;

    /// <summary>Whether what a model takes for the step's effect had begun before the step.</summary>
    public bool Contradicts(FittedModel model)
    {
        if (_direction * model.Gain >= 0)
        {
            return false;
        }

        // A logger may read the measurement just after it steps the input, so one sample alone says little.
        bool isAtOnce = model.Dynamics.DeadTime < 2 * model.Recording.Period;
        bool isLikeAThermostat = _isAtSetpoint || model.Gain < 0;
        return _isClear ? _isOnOff || model.StartsAtRest || model.Disturbance > PartSearch.Clean
            : _isOnOff && (_isInOneSample ? isAtOnce && isLikeAThermostat : isAtOnce || isLikeAThermostat);
    }
}
