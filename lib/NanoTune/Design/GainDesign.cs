using System;
using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>Designs the PI or PID with the least integrated absolute error after a load step, within a <see cref="DesignGoal"/>.</summary>
/// <remarks>
/// The first search ignores noise. If its gains are too noisy, a measurement filter is chosen and the search repeated under the limit. The
/// setpoint weight is then the highest that keeps the overshoot under 10 %. An unstable process may allow no loop as robust as was asked for;
/// the sensitivity peak is then raised in steps, and <see cref="LoopMargins"/> tells what was reached.
/// </remarks>
public sealed class GainDesign
{
    private const double MostOvershootUnweighted = 0.08;
    private const double WeightStep = 0.125;
    private const double MsStep = 1.2;
    private const double HighestMs = 6;

    // After so many derivative times, gains with twice the noise allowed are given up; and after the coarse ones, any that are too noisy.
    private const int FirstDerivatives = 2, CoarseDerivatives = 4;

    // Feedback adds a little to the noise that the controller alone passes.
    private const double NoiseReserve = 1.1;
    private const double Unlimited = 1e12;

    private readonly ProcessModel _model;
    private readonly DesignGoal _goal;
    private readonly StepSimulation _simulation;
    private readonly double _mostNoise;
    private GainSearch _search;
    private PidGains? _weighted;
    private double _ms;
    private bool _heedsNoise;
    private bool _isDone;

    /// <summary>Prepares a design.</summary>
    /// <exception cref="ArgumentException">The goal is out of range.</exception>
    public GainDesign(ProcessModel model, DesignGoal goal)
    {
        goal.Validate();
        _model = model;
        _goal = goal;
        _ms = goal.Ms;
        _mostNoise = goal.NoiseLimit / NoiseReserve;
        _simulation = new StepSimulation(model, goal.Period);
        _search = new GainSearch(model, goal, _simulation, _ms, 0, Unlimited);
    }

    /// <summary>The gains, once the work is done; null if there are none.</summary>
    public PidGains? Gains => _isDone ? _weighted : null;

    /// <summary>Does all the remaining work at once, and gives the <see cref="Gains"/>.</summary>
    public PidGains? Run()
    {
        while (Work())
        {
        }

        return Gains;
    }

    /// <summary>Does one short slice of the work. False means that it has finished.</summary>
    public bool Work()
    {
        if (_isDone)
        {
            return false;
        }

        if (_weighted == null)
        {
            int tried = _search.DerivativesTried;
            if (!_search.Work() || (tried != _search.DerivativesTried && IsTooNoisy(_search.Best, tried)))
            {
                Conclude(_search.Best);
            }
        }
        else if (!_simulation.Work())
        {
            JudgeOvershoot(_weighted);
        }

        return !_isDone;
    }

    // Gains that only serve to choose the filter need no refining.
    private bool IsTooNoisy(PidGains? best, int tried) => !_heedsNoise && best != null && tried >= FirstDerivatives
        && (tried < CoarseDerivatives ? 2 : 1) * _mostNoise < OutputNoise(best, 0);

    private void Conclude(PidGains? best)
    {
        if (best == null)
        {
            _ms *= MsStep;
            _isDone = HighestMs < _ms;
            Search(0);
        }
        else if (!_heedsNoise && _mostNoise < OutputNoise(best, 0))
        {
            _heedsNoise = true;
            Search(FilterFor(best));
        }
        else
        {
            _weighted = best;
            SimulateSetpoint(best);
        }
    }

    private void Search(double ty) => _search = new GainSearch(_model, _goal, _simulation, _ms, ty, _heedsNoise ? _mostNoise : Unlimited);

    private double OutputNoise(PidGains gains, double ty) => gains.Kp * _goal.OutputNoise(gains.Td, gains.Tf, ty);

    // A filter lowers the gain that the Ms circle allows, so the limit is aimed at with that loss counted in.
    private double FilterFor(PidGains gains)
    {
        double loopTime = 1 / _search.GainCrossover;
        double ty = Elementary.Max(0.2 * _goal.Period, loopTime / 100);
        for (int i = 0; i < 16 && ty < 2 * loopTime && _mostNoise * (1 + (ty / loopTime)) < OutputNoise(gains, ty); i++)
        {
            ty *= 1.4;
        }

        return ty;
    }

    private void SimulateSetpoint(PidGains gains) => _simulation.Start(gains, _search.GainCrossover, _search.PhaseCrossover, true);

    private void JudgeOvershoot(PidGains gains)
    {
        _isDone = _simulation.Overshoot <= (0 < gains.B ? GainSearch.MostOvershoot : MostOvershootUnweighted);
        if (_isDone)
        {
            return;
        }

        if (0 < gains.B)
        {
            gains.B -= WeightStep;
            SimulateSetpoint(gains);
        }
        else
        {
            // No weight is low enough. A lag of two radians of the ringing takes out most of what is left.
            gains.SetpointLag = 2 / _search.GainCrossover;
            _isDone = true;
        }
    }
}
