using NanoTune.Numerics;

namespace NanoTune.Identification;

/// <summary>Fits dx/dt = drift + gain·u(t − delay) − leak·x to the latest stretch of a record, in slices, and bounds the delay.</summary>
/// <remarks>
/// Integrated once, the equation is linear in all but the delay, so each of a <see cref="DelayLadder"/> is tried in turn.
/// Those that explain the stretch nearly as well as the best remain possible, and the longest of them is the bound. What the stretch does
/// not show stays as the last fit left it. The drift takes in the load and any dead zone. Times are in scans, and signals in percent.
/// </remarks>
internal sealed class RoughFit
{
    public readonly OutputHistory Outputs = new();
    public readonly DelayLadder Ladder = new();

    /// <summary>The rate at which a percent of output moves the process.</summary>
    public double Gain;

    /// <summary>The lowest that a fit may put the gain.</summary>
    public double LeastGain;

    /// <summary>The reciprocal of the process's lag; 0 for an integrator.</summary>
    public double Leak;

    /// <summary>The delay that fits best, and the longest that is still possible.</summary>
    public double Delay, LongestDelay;

    /// <summary>Whether the last stretch showed the gain clearly, and whether any has.</summary>
    public bool IsGainClear, HasBeenClear;

    /// <summary>Whether any stretch has shown it beyond doubt.</summary>
    public bool IsConfirmed;

    /// <summary>The output that holds the deviation at 0.</summary>
    public double Holding;

    /// <summary>Where the deviation will be once the output so far has taken effect.</summary>
    public double Settling;

    /// <summary>How fast the deviation is moving.</summary>
    public double Rate;

    public const int FewestPoints = 6;
    public const int MostPoints = 20;

    private const int FewestLastPoints = 4;

    // The share of a delay that is dead time, when it is tried as a lag.
    private const double DeadShare = 0.25;

    // In error variances: how much of a stretch the gain must explain to be beyond doubt, or clear.
    private const double SureGain = 45;
    private const double ClearGain = 20;

    // Coloured noise and curvature leave more error than the white noise. The last fit counts for up to this many times more against them.
    private const double MostExcess = 11;

    // So simple a model misses at least this share of the movement.
    private const double LeastMisfit = 0.01;

    // The last gain and leak are trusted to within these shares, and a fit lowers the gain to no less than that one.
    private const double GainDoubt = 0.45, LeakDoubt = 0.5;
    private const double LeastGainShare = 0.3;

    // A gain that grows with the output looks like the loss of the lag, so a lag once seen clearly is only let go slowly.
    private const double LeastLeakShare = 0.7;

    private readonly float[] _values = new float[MostPoints];
    private readonly float[] _doses = new float[MostPoints];
    private readonly float[] _areas = new float[MostPoints];
    private int _points;
    private int _trial;
    private double _spacing;
    private double _lastTime;
    private double _lastValue;
    private double _noiseVariance;
    private double _variance;
    private double _excess = 1;
    private double _leastLeak;

    // A dead time known from another setpoint. What the last test left moving would otherwise pass for a prompt answer.
    private double _shortestDelay;
    private double _valueSlope;
    private double _areaSlope;
    private double _valueSquares;
    private double _areaSquares;
    private double _valueByArea;

    // The last trial's solution.
    private double _gain;
    private double _leak;
    private double _drift;
    private double _doseMean;
    private double _doseSlope;
    private double _clarity;

    /// <summary>The scans between the stretch's points.</summary>
    public double Spacing => _spacing;

    /// <summary>After a fit: whether no longer delay than the best is possible.</summary>
    public bool IsDelaySure => Ladder.Longest == Ladder.Best;

    /// <summary>How far a percent of output moves the process in so many scans, once it has begun to.</summary>
    public double Travel(double scans) => Gain * Reach(Leak, scans);

    /// <summary>Whether the process's lag is shorter than so many scans.</summary>
    public bool SettlesWithin(double scans) => 1 < Leak * scans;

    /// <summary>Whether enough of a delay has passed since the last stretch for another to show more.</summary>
    public bool IsDated(int now) => Delay < 4 * (now - _lastTime);

    /// <summary>Starts from a model that was found at another setpoint, with a scan period in seconds.</summary>
    public void Assume(ProcessModel model, double period)
    {
        double delay = model.DeadTime + period + Elementary.Max(-model.Zero, 0), inertia = Elementary.Max(model.A1, model.A0 * delay / 4);
        Gain = period / inertia;
        LeastGain = LeastGainShare * Gain;
        Leak = model.A0 * Gain;
        Delay = (delay + (model.A2 / inertia)) / period;
        LongestDelay = Delay / DelayLadder.RungRatio;
        _shortestDelay = delay / period * DelayLadder.RungRatio;
        IsConfirmed = HasBeenClear = true;
    }

    /// <summary>Takes about the last <paramref name="span"/> scans of a record that began at the scan <paramref name="start"/>.</summary>
    public void Begin(SignalRecord record, int start, int span)
    {
        int blocks = Signal.Clamp(span / record.BlockScans, FewestPoints, record.Blocks), stride = 1 + ((blocks - 1) / MostPoints);
        _points = blocks / stride;
        _spacing = stride * record.BlockScans;
        _leastLeak /= 1 + ((start + record.Scans - _lastTime) / (2 * Delay));
        _lastTime = start + (record.Blocks * record.BlockScans) - (_spacing / 2);
        int block = record.Blocks - (_points * stride);
        double first = record.SumBefore(block), before = first;
        for (int i = 0; i < _points; i++)
        {
            double after = record.SumBefore(block += stride);
            _values[i] = (float)((after - before) / _spacing);
            _areas[i] = (float)(((after + before) / 2) - first);
            before = after;
        }

        _lastValue = _values[_points - 1];
        _trial = -2;
    }

    /// <summary>Does one slice, given the noise of a point. False means that every delay has been tried.</summary>
    public bool Work(double noise)
    {
        if (_trial == -2)
        {
            double misfit = LeastMisfit * (_lastValue - _values[0]);
            _variance = (_noiseVariance = noise * noise) + (misfit * misfit);
            _valueSlope = Detrend(_values);
            _areaSlope = Detrend(_areas);
        }
        else if (_trial == -1)
        {
            _valueSquares = Product(_values, _values);
            _areaSquares = Product(_areas, _areas);
            _valueByArea = Product(_values, _areas);
            double longest = Elementary.Min(_points * _spacing / 2, _lastTime - Outputs.Times[0]);
            Ladder.List(Outputs, LongestDelay, Elementary.Max(_spacing / 2, _shortestDelay), longest, _spacing);
        }
        else
        {
            DelayLadder ladder = Ladder;
            while (_trial < DelayLadder.Trials && ladder.Delays[_trial] == 0)
            {
                ladder.Costs[_trial++] = float.MaxValue;
            }

            if (_trial >= DelayLadder.Trials)
            {
                ladder.Rank(LongestDelay, _points, _variance);
                return false;
            }

            ladder.Costs[_trial] = (float)Try(_trial);
        }

        _trial++;
        return true;
    }

    /// <summary>
    /// After a fit: the output that brings the deviation to a target, by the best trial or the one with the longest delay.
    /// </summary>
    /// <remarks>
    /// It also finds <see cref="Holding"/>, to about the <paramref name="precision"/> asked for, and <see cref="Settling"/>.
    /// </remarks>
    public double Predict(bool isCautious, int now, double target, double shortestHorizon, double precision)
    {
        int trial = isCautious ? Ladder.Longest : Ladder.Best;
        const int Steps = 3;
        const double HorizonInDelays = 3;
        Try(trial);
        double delay = Ladder.Delays[trial], step = (now + delay - _lastTime) / Steps, level = Locate(_gain * precision);
        Rate = _drift + (_gain * Outputs.Mean(now - delay - step, now - delay)) - (_leak * level);
        for (int i = Steps; i > 0; i--)
        {
            level += (_drift + (_gain * Outputs.Mean(now - (i * step), now - ((i - 1) * step))) - (_leak * level)) * Reach(_leak, step);
        }

        Settling = level;
        Holding = -_drift / _gain;
        return Holding
            + ((((target - level) / Reach(_leak, Elementary.Max(HorizonInDelays * delay, shortestHorizon))) + (_leak * level)) / _gain);
    }

    /// <summary>Ends the fit, after a prediction by the best trial, which becomes the model.</summary>
    public void Keep()
    {
        const int Unknowns = 4;
        double excess = Elementary.Max(Ladder.Costs[Ladder.Best] / ((_points - Unknowns) * _variance), 1);
        double clarity = _clarity / (excess * _variance);
        _excess = Elementary.Min(excess, MostExcess);
        HasBeenClear |= IsGainClear = ClearGain < clarity;
        IsConfirmed |= SureGain < clarity;

        // A stretch that would not have shown the last gain clearly must not wear it down, fit by fit.
        Gain = ClearGain * _gain * _gain < clarity * Gain * Gain ? _gain : Elementary.Max(_gain, Gain);
        LeastGain = IsGainClear ? LeastGainShare * Gain : LeastGain;
        Leak = _leak;
        _leastLeak = IsGainClear ? Elementary.Max(LeastLeakShare * _leak, _leastLeak) : _leastLeak;
        Delay = Ladder.Delays[Ladder.Best];
        LongestDelay = Ladder.Bound(LongestDelay, IsGainClear);
    }

    /// <summary>Lets the next fit move further from this one.</summary>
    public void Loosen()
    {
        _leastLeak = 0;
        LeastGain = Elementary.Min(LeastGain, Gain / 10);
    }

    // How far a rate of 1 carries a process with a leak in a given time: (1 − exp(−leak·time))/leak, to 4 %.
    private static double Reach(double leak, double time)
    {
        double decay = leak * time;
        return time / (1 + (decay * (1 + decay) / (2 + decay)));
    }

    private double Product(float[] one, float[] other)
    {
        double sum = 0;
        for (int i = _points - 1; i >= 0; i--)
        {
            sum += (double)one[i] * other[i];
        }

        return sum;
    }

    // Takes a straight line out, and gives its slope per point.
    private double Detrend(float[] samples)
    {
        double middle = (_points - 1) / 2.0, sum = 0, moment = 0;
        for (int i = _points - 1; i >= 0; i--)
        {
            sum += samples[i];
            moment += (i - middle) * samples[i];
        }

        double mean = sum / _points, slope = 12 * moment / (_points * ((_points * _points) - 1));
        for (int i = _points - 1; i >= 0; i--)
        {
            samples[i] = (float)(samples[i] - mean - ((i - middle) * slope));
        }

        return slope;
    }

    // Solves for one delay, and gives the summed squared error.
    private double Try(int trial)
    {
        double delay = Ladder.Delays[trial], lag = DelayLadder.IsLag(trial) ? (1 - DeadShare) * delay : 0, spacing = _spacing;
        int[] times = Outputs.Times;
        float[] levels = Outputs.Levels, values = _values, areas = _areas, doses = _doses;
        double time = _lastTime - (_points * spacing) - (delay - lag), rate = spacing / (spacing + lag);
        int change = Outputs.IndexAt(time), points = _points;

        // The dose is the integral of the output, as the process gets it.
        double given = 0, dose = lag == 0 ? 0 : -lag * Outputs.Mean(time - (2 * lag), time);
        double sum = 0, sums = 0, squares = 0, byValue = 0, byArea = 0, perPoint = levels[change] * spacing, next = times[change + 1];
        for (int i = 0; i < points; i++)
        {
            given += perPoint;
            for (time += spacing; next < time; next = times[change + 1])
            {
                given += (levels[change + 1] - levels[change]) * (time - next);
                perPoint = levels[++change] * spacing;
            }

            sums += sum += dose += rate * (given - dose);
            doses[i] = (float)dose;
            squares += dose * dose;
            byValue += dose * values[i];
            byArea += dose * areas[i];
        }

        // The running sums add up to the doses weighted by their distance from the end, which gives their moment about the middle.
        double moment = ((points + 1) * sum / 2) - sums, slope = 12 * moment / (points * ((points * points) - 1));
        double cost = Solve(Elementary.Max(squares - (sum * sum / points) - (slope * moment), 0), byValue, byArea);
        _doseSlope = slope;
        _doseMean = sum / points;
        return cost;
    }

    // The present state. A process that is not linear leaves a trend in the last errors, which is taken for a change of load.
    private double Locate(double wantedRateError)
    {
        double middle = (_points - 1) / 2.0, most = wantedRateError * _spacing, sum = 0, moment = 0, last = 0;
        int count = 0;
        for (int i = _points - 1; i >= 0 && (count < FewestLastPoints || most * most * count * count * count < 12 * _noiseVariance); i--)
        {
            double error = _values[i] - (_gain * (_doses[i] - _doseMean - ((i - middle) * _doseSlope))) + (_leak * _areas[i]);
            last = count == 0 ? error : last;
            sum += error;
            moment -= count++ * error;
        }

        double trend = 12 * (moment + (sum * (count - 1) / 2)) / (count * ((count * count) - 1));
        _drift = (_valueSlope + trend - (_gain * _doseSlope) + (_leak * _areaSlope)) / _spacing;
        return _lastValue - ((last - (sum / count) - (trend * (count - 1) / 2)) / (1 + (4 * _leak * _spacing)));
    }

    private double Solve(double squares, double byValue, double byArea)
    {
        // A leak that was not there may be that of a lag of one and a half stretches, or before the gain is sure, of three points.
        double variance = _excess * _variance, leakDoubt = (LeakDoubt * Leak) + (1 / (_spacing * (IsConfirmed ? 1.5 * _points : 3)));
        double gainWeight = variance / (GainDoubt * GainDoubt * Gain * Gain), leakWeight = variance / (leakDoubt * leakDoubt);
        double gainPivot = squares + gainWeight, gainSide = byValue + (gainWeight * Gain);
        double leakPivot = _areaSquares + leakWeight, leakSide = (leakWeight * Leak) - _valueByArea;
        double information = Elementary.Max(gainPivot - (byArea * byArea / leakPivot), gainWeight);
        double gain = (gainSide + (byArea * leakSide / leakPivot)) / information;
        gain = leakSide + (byArea * gain) < _leastLeak * leakPivot ? (gainSide + (byArea * _leastLeak)) / gainPivot : gain;
        gain = Elementary.Max(gain, LeastGain);
        double leak = Elementary.Max((leakSide + (byArea * gain)) / leakPivot, _leastLeak);
        _gain = gain;
        _leak = leak;
        _clarity = gain * gain * (information - gainWeight);
        return _valueSquares + (gain * ((gain * squares) - (2 * (byValue + (leak * byArea)))))
            + (leak * ((2 * _valueByArea) + (leak * _areaSquares)))
            + (gainWeight * (gain - Gain) * (gain - Gain)) + (leakWeight * (leak - Leak) * (leak - Leak));
    }
}
