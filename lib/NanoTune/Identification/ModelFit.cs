using System;
using NanoTune.Numerics;
using static NanoTune.Identification.FitParameter;

namespace NanoTune.Identification;

/// <summary>Fits a <see cref="ProcessModel"/> to an experiment's record, and bounds its error, in slices.</summary>
/// <remarks>
/// Linear estimates over a range of dead times give a start, from which a second-order model is refined. While the error stays above the
/// sensor's white noise, the lines are weighted for its colour, and a drifting load, play in the actuator, a third lag and a zero are tried
/// in turn. Each is kept only if it explains clearly more.
/// </remarks>
internal sealed class ModelFit
{
    private const int DelaysTried = 8;
    private const int FewestLines = 7;
    private const int MostPasses = 7;
    private const double ClearlyBetter = 0.7;

    private const double MuchBetter = 0.63;

    // Play that is overlooked makes the gains too high, so a hint of it is allowed for. It is reported from this many standard deviations.
    private const double PlayRatio = 0.96;
    private const double ClearPlay = 2.5;
    private const double UnmeasuredInCycles = 3.5;

    // The errors of so few lines often exceed their expected sum by the first factor, and seldom by the second.
    private const double ChanceExcess = 1.25, ClearExcess = 2.4;

    // Averaging over blocks alone leaves a relative error of about this size.
    private const double NegligibleMisfit = 0.004;

    // With this much more inertia than damping at the relay's frequency, a loop works far below it.
    private const double Sluggish = 8;

    // A line's mean squared error beside the typical one, and the share of the noise's expected cost that is sure to be there.
    private const double MeanOverTypical = 2.4, SureShareOfNoise = 0.625;

    private readonly RecordSpectrum _spectrum;
    private readonly NoiseColour _colour;
    private readonly double _period;
    private readonly double _readingTime;
    private readonly double _earlierOutput;
    private readonly double _whiteError;
    private readonly double _sensorError;
    private readonly bool _mayBeUnstable;
    private readonly double[] _best = new double[All];
    private readonly double[] _secondOrder = new double[All];
    private ModelRefinement? _refinement;
    private ErrorBound? _bound;
    private double _bestCost = double.MaxValue;
    private double _ratio = 1;
    private int _bestUnknowns = SecondOrder;
    private int _bestFrozen;
    private int _unknowns;
    private int _frozen;
    private int _count;
    private Stage _stage;

    /// <summary>Prepares to fit a record, from an experiment that oscillated in about so many scans.</summary>
    public ModelFit(ExperimentRecord record, int cycleScans, double period, SensorTraits sensor, bool mayBeUnstable)
    {
        int interval = (int)((sensor.Interval / period) + 0.5);
        _spectrum = new RecordSpectrum(record, cycleScans, interval);
        _colour = new NoiseColour(_spectrum);
        _period = period;
        _readingTime = sensor.Interval;
        _earlierOutput = Signal.ToPercent(record.EarlierOutput);
        _whiteError = sensor.Noise * sensor.Noise * interval * _spectrum.Blocks / _spectrum.BlockScans;

        // A ripple is about as bad as white noise of its size that is renewed once in a period.
        double held = (sensor.Ripple * sensor.Ripple * sensor.RipplePeriod / period) + (sensor.Step * sensor.Step * interval / 12);
        _sensorError = _whiteError + (held * _spectrum.Blocks / _spectrum.BlockScans);
        _mayBeUnstable = mayBeUnstable;
    }

    private enum Stage
    {
        Spectrum,
        Delays,
        SecondOrder,
        Colour,
        Weighted,
        Drift,
        Play,
        ThirdLag,
        InverseResponse,
        Lead,
        Covariance,
        Recolour,
        Reweighted,
        Simpler,
        Uncertainty,
        Done,
    }

    /// <summary>Dead time to allow for beyond what the record shows, in seconds.</summary>
    public double AddedDelay { get; set; }

    /// <summary>The least steady-state gain to allow for, whatever the record suggests.</summary>
    public double LeastGain { get; set; }

    /// <summary>The model, once the work is done; null if the record supports none.</summary>
    public ProcessModel? Model => _bound?.Model;

    /// <summary>The bound on the model's relative error, where it matters most to a loop.</summary>
    public double Doubt => _bound!.Doubt;

    /// <summary>Whether the gain is below the least, or a loop would work where the record cannot tell a lag from an integrator.</summary>
    public bool MayHideLag
    {
        get
        {
            // It takes a whole cycle of a resonance to show that there is one.
            double lowest = Elementary.TwoPi / _spectrum.Blocks, a0 = _best[A0], a2 = _best[A2];
            return 1 < a0 * LeastGain
                || (0 <= a0 && a0 < a2 * lowest * lowest && Sluggish * _best[A1] < a2 * Elementary.TwoPi / _spectrum.CycleBlocks);
        }
    }

    /// <summary>The play found in the actuator, in percent. The model is that of the process without it.</summary>
    public double Backlash { get; private set; }

    /// <summary>Whether the model allows for play, even if too little to report.</summary>
    public bool AllowsForPlay => _best[Play] != 0;

    /// <summary>Whether the record changed under the fit, which must then be begun again.</summary>
    public bool IsSpoilt => _spectrum.IsSpoilt;

    /// <summary>The root-mean-square error of the model's response, as a fraction of the measured one.</summary>
    public double Misfit => Elementary.Sqrt(_bestCost / _spectrum.ResponsePower);

    /// <summary>The part of the <see cref="Misfit"/> that is not noise, of whatever colour.</summary>
    public double ExcessMisfit =>
        MisfitBeyond(Elementary.Max(_whiteError * _spectrum.MeanWeight, _colour.TypicalError * MeanOverTypical * _spectrum.Lines / Freedom));

    /// <summary>
    /// The part of the <see cref="Misfit"/> that the sensor does not explain: the load's doing, or that of a process that is not linear.
    /// </summary>
    public double Distortion => MisfitBeyond(_sensorError * _spectrum.MeanWeight);

    /// <summary>The output that holds the setpoint at the end of the record, in percent: the model's equation at zero frequency.</summary>
    public double HoldingOutput
    {
        get
        {
            double delayedInput = _spectrum.InputSum - (_best[Delay] * _spectrum.LastInput) - (_best[Play] * _spectrum.SlackSum);
            double mean = (delayedInput + _best[Ends0] - (_best[A0] * _spectrum.ResponseSum)) / _spectrum.Blocks;
            return _earlierOutput + mean + (_best[Drift] / 2);
        }
    }

    private int Freedom => (2 * _spectrum.Lines) - _bestUnknowns;

    private double BlockTime => _period * _spectrum.BlockScans;

    private bool IsExplained => MisfitBeyond(ChanceExcess * _whiteError * _spectrum.MeanWeight) <= NegligibleMisfit;

    /// <summary>Does one slice. False means that it has finished.</summary>
    public bool Work()
    {
        if (_refinement == null)
        {
            if (_stage == Stage.Spectrum && !_spectrum.Work())
            {
                Begin();
            }
        }
        else if (_stage == Stage.Uncertainty)
        {
            BoundError(_refinement);
        }
        else if (_stage is Stage.Colour or Stage.Recolour)
        {
            if (!_colour.Work())
            {
                _bestCost = double.MaxValue;
                Run(_best, _stage + 1, _bestUnknowns, _bestFrozen, 4, 1);
            }
        }
        else if (_stage != Stage.Done && !_refinement.Work())
        {
            Keep(_refinement);
            Advance();
        }

        return _stage != Stage.Done;
    }

    private double MisfitBeyond(double lineError) => Elementary.Sqrt((_bestCost - (SureShareOfNoise * Freedom * lineError)) / _spectrum.ResponsePower);

    private void Begin()
    {
        _stage = Stage.Done;
        if (_spectrum.Lines >= FewestLines && 0 < _spectrum.ResponsePower)
        {
            _refinement = new ModelRefinement(_spectrum, 0.5 / _spectrum.BlockScans, _mayBeUnstable);
            _stage = Stage.Delays;
            Advance();
        }
    }

    private void Advance()
    {
        if (_stage == Stage.Delays && _count < DelaysTried)
        {
            // A relay's half cycle is never shorter than the dead time.
            double part = ++_count / (double)DelaysTried;
            _refinement!.StartLinear(0.25 * part * (1 + part) * _spectrum.CycleBlocks * 0.98);
            _unknowns = SecondOrder;
        }
        else if (_stage == Stage.Delays)
        {
            _bestCost = double.MaxValue;
            Run(_best, Stage.SecondOrder, SecondOrder, 0, MostPasses + 2, 1);
        }
        else if (_stage is Stage.Weighted or Stage.Drift || (_stage < Stage.Lead && !IsExplained))
        {
            // The weights make light of what drift and play leave at low frequencies, so those are tried even if little error remains.
            TryRicherModel(_stage + 1);
        }
        else if (_stage != Stage.Covariance)
        {
            Run(_best, Stage.Covariance, _bestUnknowns, _bestFrozen, 0, 0);
        }
        else if (_count != 0 && _colour.TypicalError != 0 && _bestUnknowns > SecondOrder)
        {
            // The first weights took what the second-order model left out for noise.
            _count = 0;
            _stage = Stage.Recolour;
        }
        else if (!TrySimplerModel(_refinement!))
        {
            _stage = Stage.Uncertainty;
        }
    }

    private void Keep(ModelRefinement refinement)
    {
        double[] p = refinement.Parameters;

        // A zero slower than the experiment would only be standing in for a disturbance, and no process swings undamped.
        bool isCredible = ProcessModel.IsAdmissible(p[A0], p[A1], p[A2], p[A3]) && p[Zero] < 2 * _spectrum.CycleBlocks
            && p[Play] <= _spectrum.MostPlay && (_stage < Stage.Drift || p[A1] != 0 || p[A0] <= 0 || p[A2] == 0);
        if (_ratio != 0 && refinement.Cost / _ratio < _bestCost && isCredible)
        {
            Array.Copy(p, _best, All);
            _bestCost = refinement.Cost;
            _bestUnknowns = _unknowns;
            _bestFrozen = _frozen;
        }
        else if (_stage == Stage.Simpler)
        {
            _bestFrozen = _frozen;
        }

        if (_stage <= Stage.Play)
        {
            Array.Copy(_best, _secondOrder, All);
        }
    }

    private void TryRicherModel(Stage next)
    {
        int frozen = _secondOrder[Play] == 0 ? 1 << Play : 0;
        if (next == Stage.Colour)
        {
            _stage = next;
        }
        else if (next == Stage.Drift)
        {
            Run(_secondOrder, next, WithDrift, 0, 4, ClearlyBetter * ClearlyBetter);
        }
        else if (next == Stage.Play)
        {
            Run(_secondOrder, next, WithPlay, _best[Drift] == 0 ? 1 << Drift : 0, MostPasses, PlayRatio);
        }
        else
        {
            // Each start has nearly the second-order model's response: dead time is traded for a lag or an all-pass, or a pole and a zero
            // cancel.
            double[] first = _refinement!.First;
            Array.Copy(_secondOrder, first, All);
            double lag = next == Stage.Lead ? _spectrum.CycleBlocks / 5 : 0.3 * first[Delay];
            first[Delay] -= next == Stage.ThirdLag ? lag : next == Stage.InverseResponse ? 2 * lag : 0;
            first[Zero] = next == Stage.ThirdLag ? 0 : next == Stage.InverseResponse ? -lag : lag;
            AddLag(first, lag);
            bool isLag = next == Stage.ThirdLag;
            Run(first, next, isLag ? ThirdOrder : All, frozen, MostPasses, isLag ? ClearlyBetter : MuchBetter);
        }
    }

    private bool TrySimplerModel(ModelRefinement refinement)
    {
        int unsupported = UnsupportedParameter(refinement);
        if (unsupported < 0 || (_bestFrozen >> unsupported & 1) != 0)
        {
            return false;
        }

        refinement.First[unsupported] = 0;
        Run(refinement.First, Stage.Simpler, _bestUnknowns, _bestFrozen | (1 << unsupported), 3, unsupported == A0 ? 4 : 1e6);
        return true;
    }

    private int UnsupportedParameter(ModelRefinement refinement)
    {
        // A resonance with no damping, or above all that was measured, is an accident of the noise, and would alarm the design and the check.
        double top = UnmeasuredInCycles * Elementary.TwoPi / _spectrum.CycleBlocks;
        int highest = _best[A3] == 0 ? A2 : A3;
        double low = _best[highest == A3 ? A1 : A0], middle = _best[highest == A3 ? A2 : A1], high = _best[highest];
        if ((high * top * top < low || middle == 0) && middle * middle < low * high)
        {
            return highest;
        }

        if (_best[Drift] != 0 && _best[Drift] * _best[Drift] < 9 * refinement.Variance(Drift) * _bestCost / Freedom)
        {
            return Drift;
        }

        double playVariance = _best[Play] == 0 ? 0 : refinement.Variance(Play) * _bestCost / Freedom;
        Backlash = ClearPlay * ClearPlay * playVariance < _best[Play] * _best[Play] ? _best[Play] : 0;
        if (_best[Play] * _best[Play] < playVariance)
        {
            return Play;
        }

        // What the data cannot tell from an integrator is taken as one: no slow lag has more phase lag.
        double angle = Elementary.TwoPi / _spectrum.CycleBlocks;
        double blur = Elementary.Min(2 * ExcessMisfit, 0.05) * angle * (_best[A1] + (_best[A2] * angle));
        return _best[A0] != 0 && Elementary.Abs(_best[A0]) < blur + (3 * Elementary.Sqrt(refinement.Variance(A0) * _bestCost / Freedom)) ? A0 : -1;
    }

    private static void AddLag(double[] p, double lag)
    {
        p[A3] = lag * p[A2];
        p[A2] += lag * p[A1];
        p[A1] = Elementary.Max(p[A1] + (lag * p[A0]), 0);
        p[Ends2] = lag * p[Ends1];
        p[Ends1] += lag * p[Ends0];
    }

    // The result is kept if its cost is below this share of the best so far.
    private void Run(double[] first, Stage stage, int unknowns, int frozen, int mostPasses, double ratio)
    {
        Array.Copy(first, _refinement!.First, All);
        _stage = stage;
        _ratio = ratio;
        _refinement.Start(_unknowns = unknowns, _frozen = frozen, mostPasses);
        _refinement.CostToBeat = ratio < 1 ? ratio * _bestCost : double.MaxValue;
    }

    private void BoundError(ModelRefinement refinement)
    {
        double t = BlockTime;
        if (_bound != null)
        {
            _stage = _bound.Work(_period, _readingTime, AddedDelay) ? _stage : Stage.Done;
        }
        else if (_bestCost < double.MaxValue && ProcessModel.IsAdmissible(_best[A0], _best[A1], _best[A2], _best[A3]))
        {
            double deadTime = Elementary.Max((_best[Delay] * t) - (_period / 2), 0);
            double[] p = _best;
            double a0 = 1 < p[A0] * LeastGain ? 1 / LeastGain : p[A0];
            ProcessModel model = new(a0, p[A1] * t, p[A2] * t * t, p[A3] * t * t * t, p[Zero] * t, deadTime);
            _bound = new ErrorBound(model, refinement, Elementary.TwoPi / (_spectrum.CycleBlocks * t), t, _bestCost / Freedom,
                ExcessMisfit);
            _bound.Roughness = MisfitBeyond(ClearExcess * _whiteError * _spectrum.MeanWeight);
        }
        else
        {
            _stage = Stage.Done;
        }
    }
}
