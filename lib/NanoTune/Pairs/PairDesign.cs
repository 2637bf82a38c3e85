using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Numerics;

namespace NanoTune.Pairs;

/// <summary>Designs both controllers at once, in slices: the most integral action at which each has its Ms with the other closed.</summary>
/// <remarks>
/// Designing one loop after the other lets the first take all the robustness that there is. The search runs over logarithms.
/// </remarks>
internal sealed class PairDesign
{
    public readonly PidGains[] Gains = { new(), new() };

    private const int Searches = 3;
    private const int TrialsPerVariable = 45;
    private const double Unstable = 1e6;
    private const double AboveWeight = 300;
    private const double BelowWeight = 60;

    // The simplex's first edge and its later ones, and the spread of costs at which it has settled.
    private const double FirstEdge = 1, LaterEdge = 0.3, SettledCost = 0.01;

    // The first loop gain, for a process without dead time.
    private const double FirstGain = 0.3;

    // Beyond td = ti/3, the most integral action comes with a loop that rings. The search starts at a small td.
    private const double LeastTiOverTd = 3, FirstDerivativeOffset = 3, DerivativeFilterRatio = 10;

    // A loop must stay this far from −1 when the other is in manual or saturated.
    private const double AloneDistance = 0.3;

    // Feedback adds a little to the noise that the controller alone passes.
    private const double NoiseReserve = 1.1;

    private readonly LoopPair _pair;
    private readonly PairSweep _sweep;
    private readonly Simplex _simplex;
    private readonly double _cautiousMs;
    private int _searches;
    private int _trials;
    private bool _isSweeping;

    /// <summary>Prepares for the pair's goals or, with a <paramref name="cautiousMs"/> other than 0, for two PIs with that peak.</summary>
    public PairDesign(LoopPair pair, double cautiousMs)
    {
        _pair = pair;
        _sweep = pair.Sweep = new PairSweep(pair.Model, pair.Workspace, pair.Period);
        _cautiousMs = cautiousMs;

        // The gain margin that Ms gives a single loop. Each loop's own Ms does not give it to a strongly coupled pair.
        double ms = cautiousMs != 0 ? cautiousMs : Elementary.Max(pair.Goals[0].Ms, pair.Goals[1].Ms);
        _sweep.JointFactor = ms / (ms - 1);
        _simplex = new Simplex(HasDerivative(0) || HasDerivative(1) ? 6 : 4);
        for (int i = 0; i < 2; i++)
        {
            double time = pair.Model.Shapes[3 * i].A1, delay = pair.Model.Shapes[3 * i].DeadTime + pair.Period;
            _simplex.Trial[i] = Elementary.Log(FirstGain * time / ((time + delay) * pair.Model.Gains[3 * i]));
            _simplex.Trial[2 + i] = Elementary.Log(time + pair.Period);
        }

        _simplex.Restart(FirstEdge);
    }

    /// <summary>Does one slice. False means that the gains are ready, and that the sweep holds their figures.</summary>
    public bool Work()
    {
        if (!_isSweeping)
        {
            Propose(0);
            Propose(1);
            _sweep.Start(Gains, null);
            return _isSweeping = true;
        }

        if (_sweep.Work())
        {
            return true;
        }

        _isSweeping = false;
        if (_searches == (_cautiousMs == 0 ? Searches : 1))
        {
            Gains[0].B = Elementary.Sqrt(_sweep.Weight2[0]);
            Gains[1].B = Elementary.Sqrt(_sweep.Weight2[1]);
            return false;
        }

        _simplex.Report(Cost(0) + Cost(1));
        if (++_trials == TrialsPerVariable * _simplex.Trial.Length || _simplex.HasSettled(SettledCost))
        {
            _simplex.Restart(LaterEdge);
            _searches++;
            _trials = 0;
        }

        return true;
    }

    private bool HasDerivative(int loop) => _cautiousMs == 0 && _pair.Goals[loop].Structure == ControllerStructure.Pid;

    private void Propose(int loop)
    {
        double[] x = _simplex.Trial;
        double period = _pair.Period;
        PidGains gains = Gains[loop];
        gains.Kp = Elementary.Clamp(Elementary.Exp(x[loop]), PidRange.MinKp, PidRange.MaxKp);
        gains.Ti = Elementary.Clamp(Elementary.Exp(x[2 + loop]), period, PidRange.MaxTime);
        gains.Td = HasDerivative(loop) ? gains.Ti / (LeastTiOverTd + Elementary.Exp(FirstDerivativeOffset - x[4 + loop])) : 0;
        gains.Tf = gains.Td / DerivativeFilterRatio;

        // A filter leaves period/(2·ty + period) of white noise's variance.
        double noise = gains.Kp * ControllerResponse.NoiseGain(gains.Td, gains.Tf, 0, period) * _pair.Results[loop].Noise;
        double excess = NoiseReserve * noise / _pair.Goals[loop].NoiseLimit;
        gains.Ty = period * Elementary.Clamp(((excess * excess) - 1) / 2, 0, PidRange.MaxFilterScans);
    }

    // A load's integrated error is ti/kp. The peak of the complementary sensitivity stands for what ringing adds to that.
    private double Cost(int loop)
    {
        PidGains gains = Gains[loop];
        double error = Elementary.Log(gains.Ti / gains.Kp);
        if (!_sweep.IsStable || !_sweep.BearsJointFactor)
        {
            return (_sweep.IsStable ? Unstable / 2 : Unstable) - error;
        }

        double miss = Elementary.Log(Elementary.Sqrt(_sweep.Ms2[loop]) / (_cautiousMs == 0 ? _pair.Goals[loop].Ms : _cautiousMs));
        double lack = Elementary.Max(AloneDistance - Elementary.Sqrt(_sweep.AloneDistance2), 0);
        double penalty = (miss * miss * (miss < 0 ? BelowWeight : AboveWeight)) + (lack * lack * AboveWeight);
        return error + (Elementary.Log(_sweep.Mt2[loop]) / 2) + penalty;
    }
}
