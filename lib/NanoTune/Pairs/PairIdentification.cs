using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>The fit of the pair's model to a finished <see cref="PulseTest"/>, and the verdict on that model and on the pairing.</summary>
internal sealed class PairIdentification
{
    private const int LeastEffect = Signal.Percent / 4;
    private const double SureMisfit = 0.03, GoodMisfit = 0.07, WorstMisfit = 0.12, RoughMisfit = 0.2;

    // Below this the other pairing's relative gain is more than twice as high.
    private const double LeastRelativeGain = 1.0 / 3;

    // A gain is taken to be within this many standard deviations of its estimate.
    private const double Deviations = 1.5;

    // A row's slices are its start, its fit, and three for each of its two paths.
    private const int StepsPerPath = 3, StepsPerRow = 2 + (2 * StepsPerPath);

    private readonly LoopPair _pair;
    private readonly RowFit _fit;
    private readonly int[] _waitScans;
    private int _step;
    private bool _isAnyRowDead;

    // The square of how far the logarithm of the steady-state interaction may be off.
    private double _interactionError2;

    /// <summary>Starts a new model.</summary>
    public PairIdentification(LoopPair pair, PulseTest test)
    {
        _pair = pair;
        _waitScans = test.WaitScans;
        _fit = new RowFit(test.Record, _waitScans, pair.Period);
        pair.Model.Misfit = 0;
    }

    /// <summary>Does one slice. False means that the model is complete.</summary>
    public bool Work()
    {
        int row = _step / StepsPerRow, step = _step % StepsPerRow;
        if (row == 2 || _isAnyRowDead)
        {
            return false;
        }

        if (step == 0)
        {
            SensorFilter sensor = _pair.Loops[row].Sensor;
            _pair.Results[row].Noise = Signal.ToPercent(sensor.Noise);
            _pair.Results[row].Sensor = _pair.Loops[row].Traits();
            _fit.Begin(row, Signal.ToPercent(_pair.NoiseOf(row) + 1));
        }
        else if (step > 1)
        {
            TakePath(row, (step - 2) / StepsPerPath, (step - 2) % StepsPerPath);
        }
        else if (_fit.Work())
        {
            return true;
        }
        else
        {
            _isAnyRowDead = !_fit.HasResponse;
            _pair.Model.Misfit = Elementary.Max(_pair.Model.Misfit, _fit.Misfit);
        }

        _step++;
        return true;
    }

    /// <summary>Why the tune cannot go on with this model, if there is a reason. After a poor fit the pulses are worth repeating.</summary>
    /// <param name="isRough">Whether the model has only to bring the loops to their setpoints.</param>
    /// <param name="isRepeat">Whether these pulses repeat some that left doubt, and so are believed more readily.</param>
    /// <param name="isCrossed">The pairing in use.</param>
    public TuneReason Judge(bool isRough, bool isRepeat, bool isCrossed)
    {
        PairModel model = _pair.Model;
        double[] gains = model.Gains;
        if (_isAnyRowDead || !(Moves(0) || Moves(2)) || !(Moves(1) || Moves(3)))
        {
            return TuneReason.NoResponse;
        }

        // The relative gain changes sign where the interaction is 1, which it cannot reach while the gains' product is negative.
        double distance = Elementary.Abs(Elementary.Log(model.Interaction(0) + LoopPair.Tiny));
        bool isClear = Elementary.Sqrt(_interactionError2)
            < Elementary.Max(distance, gains[0] * gains[1] * gains[2] * gains[3] < 0 ? 1 : 0);
        bool isReversed = gains[0] < 0 || gains[3] < 0, isMispaired = model.RelativeGain < LeastRelativeGain;

        // A load that changed during the test can pass for either fault, and may well not recur.
        bool needsConfirming = !isRepeat && (isMispaired ? SureMisfit < model.Misfit : isReversed);
        if (needsConfirming || !isClear || (isRough ? RoughMisfit : isRepeat ? WorstMisfit : GoodMisfit) < model.Misfit)
        {
            return TuneReason.PoorFit;
        }

        if (isMispaired)
        {
            string right = isCrossed ? "straight" : "crossed";
            _pair.Report().Add("pairing", right);
            return _pair.Advise(
                TuneReason.WrongPairing,
                "Each loop drives the output that suits the other. Set pairing " + right + ", check each loop's action, and tune again.");
        }

        _pair.Report();
        return !isReversed ? TuneReason.None : _pair.Advise(
            TuneReason.WrongDirection,
            "A measurement moved the wrong way. Change "
                + (0 < gains[3] ? "1.action." : 0 < gains[0] ? "2.action." : "1.action and 2.action."));
    }

    private void TakePath(int row, int column, int step)
    {
        double[] p = _fit.Parameters;
        int path = (2 * row) + column;
        double time = 1 / p[RowFit.Pole + column], gain = _pair.Model.Gains[path] = p[RowFit.Slope + column] * time;
        if (step == 0)
        {
            double deviation = _fit.Deviation(RowFit.Slope + column, time, RowFit.Pole + column, -gain * time);
            double error = Elementary.Log(1 + (Deviations * deviation / (Elementary.Abs(gain) + LoopPair.Tiny)));
            _interactionError2 += error * error;
        }
        else if (step == 1)
        {
            // What is not known of a loop's own lag and dead time, on whose sum the phase margin hangs, is counted against it.
            double unknown = column == row ? Elementary.Min(_fit.Deviation(RowFit.Lag + column, 1, RowFit.Delay + column, 1), time) : 0;
            _pair.Model.SetShape(path, time, p[RowFit.Lag + column] * time, p[RowFit.Delay + column] + unknown);
        }
        else
        {
            _pair.Model.Describe(path, _pair.SignOf(row));
        }
    }

    // The tail of the other output's pulse can pass for an answer, but the fit then gives this output no gain to speak of.
    private bool Moves(int path) => LeastEffect + (2 * _pair.Loops[path / 2].Sensor.Noise)
        < _pair.Model.Magnitude(path, 1 / (_waitScans[path % 2] * _pair.Period)) * _pair.Amplitudes[path % 2];
}
