using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>Steps 1 to 8 of Ionescu, Maxim, Copot and De Keyser, "Robust PID auto-tuning for the quadruple tank system".</summary>
/// <remarks>
/// Turn 0 is a relay on loop 1 with loop 2 open, and gives a P controller. Each later turn runs the relay and relay-plus-delay tests on one
/// loop with the other closed, and gives it a PID. The turns end when both loops' points have moved by under 5 % since their own last ones.
/// </remarks>
public sealed class AlternatingRelays : PairTuner
{
    private const int MostTurns = 12;
    private const int LastScans = 10;
    private const double CyclesInAll = 50;
    private const double Agreement = 0.05;

    private readonly RelayDelayTuner[] _tuners;
    private readonly FrequencyPoint[] _plain = new FrequencyPoint[2], _delayed = new FrequencyPoint[2];
    private readonly double[] _changes = { 1, 1 };
    private readonly int[] _turnScans = new int[2];
    private LoopPair _pair = null!;
    private PathLoop? _nextPath;
    private PathLoop? _path;
    private PidGains? _gains;
    private Ending _ending;
    private int _turn;

    /// <summary>Creates the method for each loop's modulus margin.</summary>
    /// <exception cref="System.ArgumentException">A margin is not between 0 and 1.</exception>
    public AlternatingRelays(double margin1, double margin2) => _tuners = new[] { new RelayDelayTuner(margin1), new RelayDelayTuner(margin2) };

    // The slices that follow a turn's design.
    private enum Ending
    {
        Comparing,
        Correcting,
        Closing,
        Reporting,
    }

    /// <inheritdoc/>
    public override string Name => "relay-delay";

    private double LargestChange => Elementary.Max(_changes[0], _changes[1]);

    internal override void Begin(LoopPair pair, PairSweep sweep)
    {
        _pair = pair;
        Report();
    }

    internal override void Step()
    {
        if (_path != null && _pair.Controllers[_turn & 1] == null)
        {
            _path.Sense();
            _path.Drive(_tuners[_turn & 1].Step());
        }
    }

    internal override bool Work()
    {
        if (_path == null)
        {
            BeginTurn();
            return true;
        }

        int loop = _turn & 1;
        RelayDelayTuner tuner = _tuners[loop];
        _pair.Failure = _path.Loop.Failure;
        if (_pair.ScansLeft < LastScans)
        {
            double needed = _pair.Period * Elementary.Max(_pair.Loops[0].Scans + (CyclesInAll * tuner.Test.Relay.CycleScans), 2.0 * _pair.Loops[0].Scans);
            _pair.Fail(TuneReason.Timeout, "relay-delay ran out of time. Raise tune.timeout on both loops to " + NumberText.Format(needed, 2) + ", or use tune.method auto.");
            return true;
        }

        if (_gains != null)
        {
            EndTurn(loop, tuner.Test, _gains);
        }
        else if (_turn == 0 ? tuner.Test.Plain.Magnitude == 0 : !tuner.IsMeasured)
        {
            return tuner.Work();
        }
        else
        {
            // Equation 1 gives the P controller.
            _gains = _turn == 0 ? new PidGains { Kp = 0.5 / tuner.Test.Plain.Magnitude } : tuner.Design(_pair.Results[loop]);
            _ending = _turn == 0 ? Ending.Closing : Ending.Comparing;
        }

        return true;
    }

    // The larger relative change, in gain or in phase. Noise and hysteresis slide a relay's point along the process's curve, which is no
    // change in the process, so the earlier turn is read at the new point's frequency.
    private static double Change(FrequencyPoint one, FrequencyPoint other, FrequencyPoint now)
    {
        double share = (now.Frequency - one.Frequency) / (other.Frequency - one.Frequency);
        double magnitude = one.Magnitude + (share * (other.Magnitude - one.Magnitude)), phase = one.Phase + (share * (other.Phase - one.Phase));
        return Elementary.Max(Elementary.Abs(1 - (magnitude / now.Magnitude)), Elementary.Abs(now.Phase - phase) / Elementary.Pi);
    }

    // In two slices.
    private void BeginTurn()
    {
        int loop = _turn & 1;
        ExperimentLoop own = _pair.Loops[loop];
        if (_nextPath == null)
        {
            // A pump keeps half of its flow, unless the pulses took more.
            _nextPath = new PathLoop(_pair, 3 * loop, Signal.Clamp((own.Holding - own.OutputMin) / 2, _pair.Amplitudes[loop], own.Amplitude));
            return;
        }

        _path = _nextPath;
        _nextPath = null;

        // Closing the other loop can make this one far slower and stronger than its own path, so its first turn then starts softly.
        Arrival arrival = _path.Loop.Arrival;
        arrival.Amplitude = _path.Loop.Amplitude / (_turn == 0 ? 1 : 4);
        if (_turn > 1)
        {
            Relay last = _tuners[loop].Test.Relay;
            arrival.Amplitude = last.Levels.Amplitude;
            arrival.ResponseScans = last.CycleScans / 2;
        }

        _tuners[loop].Prepare(_path.Loop);
    }

    private void EndTurn(int loop, RelayDelayTest test, PidGains gains)
    {
        switch (_ending++)
        {
            case Ending.Comparing:
                _changes[loop] = _turn < 3 ? 1 : Elementary.Max(Change(_plain[loop], _delayed[loop], test.Plain), Change(_plain[loop], _delayed[loop], test.Delayed));
                _pair.Results[loop].Point = _plain[loop] = test.Plain;
                _pair.Results[loop].Gains = Realise(gains, test.Plain.Frequency);
                _delayed[loop] = test.Delayed;
                break;
            case Ending.Correcting:
                _pair.Model.Correct(loop, test.Plain);
                break;
            case Ending.Closing:
                _turnScans[loop] = _path!.Loop.Scans;
                _pair.Close(loop, gains, 0);
                break;
            default:
                // With no time for another turn, the check judges the gains as they stand.
                IsDone = LargestChange < Agreement || _turn == MostTurns || (_turn >= 2 && _pair.ScansLeft < _turnScans[1 - loop] * 1.5);
                _turn += IsDone ? 0 : 1;
                _path = null;
                _gains = null;
                Report();
                break;
        }
    }

    // The rule is for an ideal PID. The derivative's filter and the scan add gain at the relay's frequency, so kp gives that up again.
    private PidGains Realise(PidGains gains, double frequency)
    {
        double half = frequency * _pair.Period / 2, ideal = (gains.Td * frequency) - (1 / (gains.Ti * frequency));
        ControllerResponse.Of(gains, _pair.Period, -0.5 * _pair.Period * Elementary.Cos(half) / Elementary.Sin(half), out double re, out double im);
        gains.Kp *= gains.Kp * Elementary.Sqrt((1 + (ideal * ideal)) / ((re * re) + (im * im)));
        return gains;
    }

    private void Report() =>
        _pair.Report().Add("round", (_turn + 1) / 2).Add("relay_loop", 1 + (_turn & 1)).Add("change", LargestChange).Add("converged", LargestChange < Agreement);
}
