using NanoTune.Experiments;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>One <see cref="PulseTest"/>, the fit of the pair's model to it, and the verdict on that model and on the pairing.</summary>
internal sealed class Survey
{
    public readonly PulseTest Test;

    private const int LeastEffect = Signal.Percent / 4;
    private const double SureMisfit = 0.03;
    private const double GoodMisfit = 0.07;
    private const double WorstMisfit = 0.12;
    private const double RoughMisfit = 0.2;

    // Below this the other pairing's relative gain is more than twice as high.
    private const double LeastRelativeGain = 1.0 / 3;

    private readonly LoopPair _pair;
    private readonly bool _isRepeat;
    private RowFit? _fit;
    private bool _isFitted;
    private int _path;

    /// <summary>Starts the pulses, and a new model. A repeat of a survey that left doubt takes more care, and is believed more readily.</summary>
    public Survey(LoopPair pair, bool isRepeat)
    {
        _pair = pair;
        _isRepeat = isRepeat;
        Test = new PulseTest(pair, isRepeat);
        pair.Model = new PairModel(pair);
    }

    /// <summary>Does one slice of the fit, once the test is done. False means that the model is complete.</summary>
    public bool Work()
    {
        if (_path == 4)
        {
            return false;
        }

        if (_fit == null)
        {
            SensorFilter sensor = _pair.Loops[_path / 2].Sensor;
            _pair.Results[_path / 2].Noise = Signal.ToPercent(sensor.Noise);
            _pair.Results[_path / 2].Resolution = sensor.Resolution;
            _fit = new RowFit(Test, _path / 2, _pair.Period, Signal.ToPercent(sensor.Noise + (sensor.Resolution / 4) + 1));
            _isFitted = false;
        }
        else if (!_isFitted)
        {
            _isFitted = !_fit.Work();
        }
        else
        {
            _pair.Failure = _fit.HasResponse ? TuneReason.None : TuneReason.NoResponse;
            _pair.Model.SetPath(_path++, _fit);
            _fit = _path % 2 == 0 ? null : _fit;
        }

        return true;
    }

    /// <summary>False means that the model cannot be trusted. Otherwise it is reported, and a wrong pairing or direction fails the tune.</summary>
    /// <param name="isRough">Whether the model has only to bring the loops to their setpoints.</param>
    /// <param name="isCrossed">The pairing in use.</param>
    public bool Judge(bool isRough, bool isCrossed)
    {
        PairModel model = _pair.Model;
        if (!HasEffect(0) || !HasEffect(1))
        {
            _pair.Failure = TuneReason.NoResponse;
            return true;
        }

        bool isReversed = model.Gains[0] < 0 || model.Gains[3] < 0, isMispaired = model.RelativeGain < LeastRelativeGain;

        // A load that changed during the test can pass for either fault, and may well not recur.
        bool needsConfirming = !_isRepeat && (isMispaired ? SureMisfit < model.Misfit : isReversed);
        if (needsConfirming || !model.IsPairingClear || (isRough ? RoughMisfit : _isRepeat ? WorstMisfit : GoodMisfit) < model.Misfit)
        {
            return false;
        }

        _pair.Report();
        if (isMispaired)
        {
            string right = isCrossed ? "straight" : "crossed";
            _pair.Report().Add("pairing", right);
            _pair.Fail(TuneReason.WrongPairing, "Each loop drives the output that suits the other. Set pairing " + right + ", check each loop's action, and tune again.");
        }
        else if (isReversed)
        {
            _pair.Fail(TuneReason.WrongDirection, "A measurement moved the wrong way. Change " + (0 < model.Gains[3] ? "1.action." : 0 < model.Gains[0] ? "2.action." : "1.action and 2.action."));
        }

        return true;
    }

    // The tail of the other output's pulse can pass for an answer, but the fit then gives this output no gain to speak of.
    private bool HasEffect(int output)
    {
        double frequency = 1 / (Test.WaitScans[output] * _pair.Period);
        return Moves(output, frequency) || Moves(2 + output, frequency);
    }

    private bool Moves(int path, double frequency) =>
        LeastEffect + (2 * _pair.Loops[path / 2].Sensor.Noise) < _pair.Model.Magnitude(path, frequency) * _pair.Amplitudes[path % 2];
}
