using System;
using NanoTune.Experiments;
using NanoTune.Numerics;
using static NanoTune.Identification.FitParameter;

namespace NanoTune.Identification;

/// <summary>Fits a <see cref="ProcessModel"/> to an experiment's record, in slices.</summary>
/// <remarks>
/// Linear estimates over a range of dead times give a start, from which a second-order model is refined. While the error stays above the
/// noise, a drifting load, a third lag and a zero are tried in turn, and each is kept only if it explains clearly more.
/// </remarks>
internal sealed class ModelFit
{
    private const int DelaysTried = 8;
    private const int FewestLines = 7;
    private const int MostPasses = 7;
    private const double ClearlyBetter = 0.7;
    private const double UnmeasuredInCycles = 3.5;

    // Averaging over blocks alone leaves a relative error of about this size.
    private const double NegligibleMisfit = 0.004;

    private readonly ExperimentRecord _record;
    private readonly RecordSpectrum _spectrum;
    private readonly double _period;
    private readonly double _blockTime;
    private readonly double _noisePerEquation;
    private readonly bool _mayBeUnstable;
    private readonly double[] _best = new double[All];
    private readonly double[] _secondOrder = new double[All];
    private readonly double[] _start = new double[All];
    private ModelRefinement? _refinement;
    private ModelUncertainty? _uncertainty;
    private double _bestCost = double.MaxValue;
    private double _simplerRatio;
    private int _bestUnknowns = SecondOrder;
    private int _bestFrozen;
    private int _unknowns;
    private int _frozen;
    private int _count;
    private Stage _stage;

    /// <summary>Prepares to fit a loop's record, from an experiment that oscillated with about this period.</summary>
    public ModelFit(ExperimentLoop loop, int cycleScans)
    {
        _record = loop.Record;
        _spectrum = new RecordSpectrum(_record, cycleScans);
        _period = loop.Options.Period;
        _blockTime = _period * _record.Outputs.BlockScans;
        double noise = Signal.ToPercent(loop.Sensor.Noise);
        _noisePerEquation = noise * noise * _spectrum.Blocks / (2.0 * _record.Outputs.BlockScans);

        // A process that was left in manual is not unstable.
        _mayBeUnstable = loop.Options.GainsInUse != null;
    }

    private enum Stage
    {
        Spectrum,
        Delays,
        SecondOrder,
        Drift,
        ThirdLag,
        InverseResponse,
        Lead,
        Covariance,
        Simpler,
        Uncertainty,
        Done,
    }

    /// <summary>The model, once the work is done; null if the record supports none.</summary>
    public ProcessModel? Model { get; private set; }

    /// <summary>The root-mean-square error of the model's response, as a fraction of the measured one.</summary>
    public double Misfit => Elementary.Sqrt(_bestCost / _spectrum.ResponsePower);

    /// <summary>The part of the <see cref="Misfit"/> that noise does not explain.</summary>
    public double ExcessMisfit => Elementary.Sqrt((_bestCost - (1.25 * Freedom * _noisePerEquation)) / _spectrum.ResponsePower);

    /// <summary>The output that holds the setpoint at the end of the record, in percent: the model's equation at zero frequency.</summary>
    public double HoldingOutput
    {
        get
        {
            double delayedInput = _spectrum.InputSum - (_best[Delay] * _spectrum.LastInput);
            double mean = (delayedInput + _best[Ends0] - (_best[A0] * _spectrum.ResponseSum)) / _spectrum.Blocks;
            return Signal.ToPercent(_record.EarlierOutput) + mean + (_best[Drift] / 2);
        }
    }

    private int Freedom => (2 * _spectrum.Lines) - _bestUnknowns;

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
        else if (_stage != Stage.Done && !_refinement.Work())
        {
            Advance(_refinement);
        }

        return _stage != Stage.Done;
    }

    private void Begin()
    {
        _stage = Stage.Done;
        if (_spectrum.Lines >= FewestLines && 0 < _spectrum.ResponsePower)
        {
            _refinement = new ModelRefinement(_spectrum, 0.5 * _period / _blockTime, _mayBeUnstable);
            _stage = Stage.Delays;
            TryNextDelay(_refinement);
        }
    }

    // A relay's half cycle is never shorter than the dead time.
    private void TryNextDelay(ModelRefinement refinement)
    {
        double part = ++_count / (double)DelaysTried;
        refinement.StartLinear(0.25 * part * (1 + part) * _spectrum.CycleBlocks * 0.98);
        _unknowns = SecondOrder;
    }

    private void Advance(ModelRefinement refinement)
    {
        Keep(refinement, _stage is Stage.Delays or Stage.SecondOrder ? 1 : _stage == Stage.Simpler ? _simplerRatio : _stage == Stage.Drift ? ClearlyBetter * ClearlyBetter : ClearlyBetter);
        if (_stage == Stage.Delays && _count < DelaysTried)
        {
            TryNextDelay(refinement);
        }
        else if (_stage == Stage.Delays)
        {
            _bestCost = double.MaxValue;
            Array.Copy(_best, _start, All);
            Run(refinement, Stage.SecondOrder, SecondOrder, 0, MostPasses + 2);
        }
        else if (_stage < Stage.Lead && NegligibleMisfit < ExcessMisfit)
        {
            TryRicherModel(refinement);
        }
        else if (_stage != Stage.Covariance)
        {
            Array.Copy(_best, _start, All);
            Run(refinement, Stage.Covariance, _bestUnknowns, _bestFrozen, 1);
        }
        else if (!TrySimplerModel(refinement))
        {
            _count = 0;
            _stage = Stage.Uncertainty;
        }
    }

    private void Keep(ModelRefinement refinement, double ratio)
    {
        double[] p = refinement.Parameters;

        // A zero slower than the experiment would only be standing in for a disturbance.
        bool isCredible = ProcessModel.IsAdmissible(p[A0], p[A1], p[A2], p[A3]) && p[Zero] < 2 * _spectrum.CycleBlocks;
        if (refinement.Cost / ratio < _bestCost && isCredible)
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

        if (_stage <= Stage.Drift)
        {
            Array.Copy(_best, _secondOrder, All);
        }
    }

    private void TryRicherModel(ModelRefinement refinement)
    {
        Stage next = _stage + 1;
        Array.Copy(_secondOrder, _start, All);
        if (next == Stage.Drift)
        {
            Run(refinement, next, WithDrift, 0, 4);
            return;
        }

        // Each start has nearly the second-order model's response: dead time is traded for a lag or an all-pass, or a pole and a zero cancel.
        double lag = next == Stage.Lead ? _spectrum.CycleBlocks / 5 : 0.3 * _start[Delay];
        _start[Delay] -= next == Stage.ThirdLag ? lag : next == Stage.InverseResponse ? 2 * lag : 0;
        _start[Zero] = next == Stage.ThirdLag ? 0 : next == Stage.InverseResponse ? -lag : lag;
        AddLag(lag);
        Run(refinement, next, next == Stage.ThirdLag ? ThirdOrder : All, 0, MostPasses);
    }

    private bool TrySimplerModel(ModelRefinement refinement)
    {
        int unsupported = UnsupportedParameter(refinement);
        if (unsupported < 0 || (_bestFrozen >> unsupported & 1) != 0)
        {
            return false;
        }

        _start[unsupported] = 0;
        _simplerRatio = unsupported == A0 ? 4 : 1e6;
        Run(refinement, Stage.Simpler, _bestUnknowns, _bestFrozen | (1 << unsupported), 3);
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

        // What the data cannot tell from an integrator is taken as one: no slow lag has more phase lag.
        double angle = Elementary.TwoPi / _spectrum.CycleBlocks;
        double blur = Elementary.Min(2 * ExcessMisfit, 0.05) * angle * (_best[A1] + (_best[A2] * angle));
        return _best[A0] != 0 && Elementary.Abs(_best[A0]) < blur + (3 * Elementary.Sqrt(refinement.Variance(A0) * _bestCost / Freedom)) ? A0 : -1;
    }

    private void AddLag(double lag)
    {
        _start[A3] = lag * _start[A2];
        _start[A2] += lag * _start[A1];
        _start[A1] = Elementary.Max(_start[A1] + (lag * _start[A0]), 0);
        _start[Ends2] = lag * _start[Ends1];
        _start[Ends1] += lag * _start[Ends0];
    }

    private void Run(ModelRefinement refinement, Stage stage, int unknowns, int frozen, int mostPasses)
    {
        _stage = stage;
        _unknowns = unknowns;
        _frozen = frozen;
        refinement.Start(_start, unknowns, frozen, mostPasses);
    }

    // Two standard deviations, and a share of what the structure fails to explain: the rest of that is in the deviations already.
    private void BoundError(ModelRefinement refinement)
    {
        if (_bestCost == double.MaxValue || !ProcessModel.IsAdmissible(_best[A0], _best[A1], _best[A2], _best[A3]))
        {
            _stage = Stage.Done;
            return;
        }

        double t = _blockTime;
        _uncertainty ??= new ModelUncertainty(Elementary.TwoPi / (_spectrum.CycleBlocks * t));
        if (_count < ModelUncertainty.Octaves)
        {
            double variance = refinement.RelativeVariance(_uncertainty.Frequency(_count) * t) * _bestCost / Freedom;
            _uncertainty.Set(_count++, (2 * Elementary.Sqrt(variance)) + (ExcessMisfit / 2));
            return;
        }

        double deadTime = Elementary.Max((_best[Delay] * t) - (_period / 2), 0);
        ProcessModel fitted = new(_best[A0], _best[A1] * t, _best[A2] * t * t, _best[A3] * t * t * t, _best[Zero] * t, deadTime);

        // A wide hysteresis slows the cycle until a short lag goes unseen. The phase is not trusted to stay above −180° beyond what was measured.
        double top = _uncertainty.Frequency(ModelUncertainty.Octaves - 1);
        deadTime += Elementary.Max(((Elementary.Pi + fitted.Phase(top)) / top) - (_period / 2), 0);
        Model = new ProcessModel(fitted.A0, fitted.A1, fitted.A2, fitted.A3, fitted.Zero, deadTime) { Uncertainty = _uncertainty };
        _stage = Stage.Done;
    }
}
