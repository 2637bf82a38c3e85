using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>Searches in slices for the least load IAE with one measurement filter: over td, within that over ti, each at its highest kp.</summary>
internal sealed class GainSearch
{
    /// <summary>The overshoot designed for. The rest of the promised 10 % is left to the model's error.</summary>
    public const double MostOvershoot = 0.06;

    private const double DerivativeFilterRatio = 10;

    // Gains that overshoot even with no setpoint weight lose to any that do not, unless none exist.
    private const double OvershootPenalty = 30;

    private readonly DesignGoal _goal;
    private readonly GainLimit _limit;
    private readonly StepSimulation _simulation;
    private readonly LineSearch _tiSearch = new();
    private readonly LineSearch _tdSearch = new();
    private readonly PidGains _candidate;
    private readonly double _mostNoise;
    private double _leastCost = double.MaxValue;
    private double _mostGain;
    private double _centreTi;
    private Stage _stage;

    /// <summary>Prepares a search whose gains put at most so much noise (σ) on the output.</summary>
    public GainSearch(ProcessModel model, DesignGoal goal, StepSimulation simulation, double ms, double ty, double mostNoise)
    {
        _goal = goal;
        _limit = new GainLimit(model, goal.Period, ty, ms);
        _simulation = simulation;
        _candidate = new PidGains { Ty = ty };
        _mostNoise = mostNoise;
    }

    private enum Stage
    {
        Tabulating,
        Limiting,
        Judging,
        Simulating,
        Done,
    }

    /// <summary>The best gains so far; null while none respects the Ms circle.</summary>
    public PidGains? Best { get; private set; }

    /// <summary>The crossover frequencies of the best loop.</summary>
    public double GainCrossover { get; private set; }

    /// <summary>The derivative times tried so far, that of a PI included.</summary>
    public int DerivativesTried { get; private set; }

    public double PhaseCrossover => _limit.PhaseCrossover;

    // The IAE is never below ti/kp, and the search for kp only lowers it.
    private bool IsHopeless => _limit.Gain < PidRange.MinKp || _tiSearch.BestCost <= _candidate.Ti / _limit.Gain;

    /// <summary>Does one slice. False means that there was nothing left to do.</summary>
    public bool Work()
    {
        switch (_stage)
        {
            case Stage.Tabulating when !_limit.Build():
                SearchIntegralTime(0);
                break;
            case Stage.Limiting when !_limit.Work() || IsHopeless:
                _stage = Stage.Judging;
                break;
            case Stage.Judging:
                Judge();
                break;
            case Stage.Simulating:
                Simulate();
                break;
            case Stage.Done:
                return false;
        }

        return true;
    }

    private void SearchIntegralTime(double td)
    {
        _candidate.Td = td;
        _candidate.Tf = td / DerivativeFilterRatio;
        _mostGain = Elementary.Min(PidRange.MaxKp, _mostNoise / (_goal.OutputNoise(td, _candidate.Tf, _candidate.Ty) + 1e-12));

        // Long integral times come first: they are always feasible if anything is, and their cost spares most later simulations.
        if (td == 0)
        {
            _tiSearch.Start(250 / PhaseCrossover, 0.45, 10, 4);
        }
        else
        {
            _tiSearch.Start(Elementary.Min(_centreTi, 12 * td) * 1.5, 0.6, 5, 2, true);
        }

        Propose();
    }

    private void Propose()
    {
        _candidate.Ti = _tiSearch.Value;
        _limit.Start(_candidate.Ti, _candidate.Td, _candidate.Tf, _mostGain);
        _stage = Stage.Limiting;
    }

    private void Judge()
    {
        _candidate.Kp = _limit.Gain;
        if (IsHopeless)
        {
            Report(double.MaxValue);
            return;
        }

        _simulation.Start(_candidate, _limit.GainCrossover, PhaseCrossover, false);
        _stage = Stage.Simulating;
    }

    // The cost only grows as the run goes on, so a run that has already lost is cut short.
    private void Simulate()
    {
        bool hasMore = _simulation.Work();
        double cost = _simulation.LoadIae * (1 + (OvershootPenalty * Elementary.Max(_simulation.Overshoot - MostOvershoot, 0)));
        if (!hasMore || _tiSearch.BestCost <= cost)
        {
            Report(cost);
        }
    }

    private void Report(double cost)
    {
        if (cost < _leastCost)
        {
            _leastCost = cost;
            Best = _candidate.Copy();
            GainCrossover = _limit.GainCrossover;
        }

        if (_tiSearch.Report(cost))
        {
            Propose();
        }
        else if (NextDerivativeTime())
        {
            SearchIntegralTime(_tdSearch.Value);
        }
        else
        {
            _stage = Stage.Done;
        }
    }

    private bool NextDerivativeTime()
    {
        DerivativesTried++;
        _centreTi = Best == null ? double.MaxValue : Best.Ti;
        if (_candidate.Td != 0)
        {
            return _tdSearch.Report(_tiSearch.BestCost);
        }

        _tdSearch.Start(0.3 / PhaseCrossover, 1.9, 4, 3);
        return _goal.Structure == ControllerStructure.Pid;
    }
}
