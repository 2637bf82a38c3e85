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

    // Equation 1: the P controller's share of the ultimate gain.
    private const double FirstGainShare = 0.5;

    // Closing the other loop can make this one far slower and stronger than its own path, so its first turn then starts this much softer.
    private const int SoftStart = 4;

    // Another turn is begun only with this many times the length of that loop's last one left.
    private const double TurnReserve = 1.5;

    private readonly double[] _margins;
    private readonly FrequencyPoint[] _plain = new FrequencyPoint[2], _delayed = new FrequencyPoint[2];
    private readonly double[] _changes = { 1, 1 };

    // By loop, of its last turn: its scans, its relay's amplitude, and the scans of its cycle.
    private readonly int[] _turnScans = new int[2], _amplitudes = new int[2], _cycleScans = new int[2];
    private RelayDelayTuner? _tuner;
    private PidGains? _gains;
    private Ending _ending;
    private int _turn;
    private bool _hasReported;

    /// <summary>Creates the method for each loop's modulus margin.</summary>
    /// <exception cref="System.ArgumentException">A margin is not between 0 and 1.</exception>
    public AlternatingRelays(double margin1, double margin2)
    {
        // The single-loop method checks each.
        _ = new RelayDelayTuner(margin1);
        _ = new RelayDelayTuner(margin2);
        _margins = new[] { margin1, margin2 };
    }

    // The slices that follow a turn's design.
    private enum Ending
    {
        Comparing,
        Correcting,
        Describing,
        Closing,
        Reporting,
    }

    /// <inheritdoc/>
    public override string Name => "relay-delay";

    private double LargestChange => Elementary.Max(_changes[0], _changes[1]);

    internal override void Step()
    {
        if (_tuner != null && Pair.Controllers[_turn & 1] == null)
        {
            SensePath();
            DrivePath(_tuner.Step());
        }
    }

    internal override bool Work(out TuneReason failure)
    {
        failure = _tuner == null ? TuneReason.None : _tuner.Verdict;
        int loop = _turn & 1;
        if (_tuner == null)
        {
            BeginTurn(loop);
        }
        else if (!_hasReported)
        {
            // Later turns are reported as the one before ends.
            _hasReported = true;
            Report();
        }
        else if (Pair.ScansLeft < LastScans)
        {
            int scans = Pair.Loops[0].Scans;
            double needed = Pair.Period * Elementary.Max(scans + (CyclesInAll * _tuner.Test.Relay.CycleScans), 2.0 * scans);
            failure = Pair.Advise(
                TuneReason.Timeout,
                "relay-delay ran out of time. Raise tune.timeout on both loops to " + NumberText.Format(needed, 2)
                    + ", or use tune.method auto.");
        }
        else if (failure != TuneReason.None)
        {
            return true;
        }
        else if (_gains != null)
        {
            failure = EndTurn(loop, _tuner.Test, _gains);
        }
        else if (_turn == 0 ? _tuner.Test.Plain.Magnitude == 0 : !_tuner.IsMeasured)
        {
            return _tuner.Work();
        }
        else
        {
            _gains = _turn == 0 ? new PidGains { Kp = FirstGainShare / _tuner.Test.Plain.Magnitude } : _tuner.Design(Pair.Results[loop]);
            _ending = _turn == 0 ? Ending.Closing : Ending.Comparing;
        }

        return true;
    }

    // The larger relative change, in gain or in phase. Noise and hysteresis slide a relay's point along the process's curve, which is no
    // change in the process, so the earlier turn is read at the new point's frequency.
    private double Change(int loop, FrequencyPoint now)
    {
        FrequencyPoint one = _plain[loop], other = _delayed[loop];
        double share = (now.Frequency - one.Frequency) / (other.Frequency - one.Frequency);
        double magnitude = one.Magnitude + (share * (other.Magnitude - one.Magnitude));
        double phase = one.Phase + (share * (other.Phase - one.Phase));
        return Elementary.Max(Elementary.Abs(1 - (magnitude / now.Magnitude)), Elementary.Abs(now.Phase - phase) / Elementary.Pi);
    }

    // In two slices.
    private void BeginTurn(int loop)
    {
        if (PathLoop == null)
        {
            // A pump keeps half of its flow, unless the pulses took more.
            ExperimentLoop own = Pair.Loops[loop];
            OpenPath(3 * loop, Signal.Clamp((own.Holding - own.OutputMin) / 2, Pair.Amplitudes[loop], own.Amplitude));
            return;
        }

        Arrival arrival = PathLoop.Arrival;
        arrival.Amplitude = _turn > 1 ? _amplitudes[loop] : PathLoop.Amplitude / (_turn == 0 ? 1 : SoftStart);
        arrival.ResponseScans = _turn > 1 ? _cycleScans[loop] / 2 : arrival.ResponseScans;
        _tuner = new RelayDelayTuner(_margins[loop]);
        _tuner.Prepare(PathLoop);
    }

    private TuneReason EndTurn(int loop, RelayDelayTest test, PidGains gains)
    {
        switch (_ending++)
        {
            case Ending.Comparing:
                _changes[loop] = _plain[loop] == null ? 1 : Elementary.Max(Change(loop, test.Plain), Change(loop, test.Delayed));
                Pair.Results[loop].Point = _plain[loop] = test.Plain;
                Pair.Results[loop].Gains = Realise(gains, test.Plain.Frequency);
                _delayed[loop] = test.Delayed;
                break;
            case Ending.Correcting:
                Pair.Model.Correct(loop, test.Plain);
                break;
            case Ending.Describing:
                Pair.Model.Describe(3 * loop, Pair.SignOf(loop));
                break;
            case Ending.Closing:
                _turnScans[loop] = PathLoop!.Scans;
                _amplitudes[loop] = test.Relay.Levels.Amplitude;
                _cycleScans[loop] = test.Relay.CycleScans;
                return Pair.Close(loop, gains, 0);
            default:
                // With no time for another turn, the check judges the gains as they stand.
                IsDone = LargestChange < Agreement || _turn == MostTurns
                    || (_turn >= 2 && Pair.ScansLeft < _turnScans[1 - loop] * TurnReserve);
                _turn += IsDone ? 0 : 1;
                PathLoop = null;
                _tuner = null;
                _gains = null;
                Report();
                break;
        }

        return TuneReason.None;
    }

    // The rule is for an ideal PID. The derivative's filter and the scan add gain at the relay's frequency, so kp gives that up again.
    private PidGains Realise(PidGains gains, double frequency)
    {
        double half = frequency * Pair.Period / 2, ideal = (gains.Td * frequency) - (1 / (gains.Ti * frequency));
        double integrator = -Pair.Period / 2 * Elementary.Cos(half) / Elementary.Sin(half);
        ControllerResponse.Of(gains, Pair.Period, integrator, out double re, out double im);
        gains.Kp *= gains.Kp * Elementary.Sqrt((1 + (ideal * ideal)) / ((re * re) + (im * im)));
        return gains;
    }

    private void Report() => Pair.Report().Add("round", (_turn + 1) / 2).Add("relay_loop", 1 + (_turn & 1))
        .Add("change", LargestChange).Add("converged", LargestChange < Agreement);
}
