using NanoTune.Control;
using NanoTune.Experiments;
using NanoTune.Numerics;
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
    private const double Agreement = 0.05;

    private readonly RelayDelayTuner[] _tuners;
    private readonly FrequencyPoint[] _earlier = { new(), new(), new(), new() };
    private readonly double[] _changes = { 1, 1 };
    private readonly int[] _turnScans = new int[2];
    private LoopPair _pair = null!;
    private PathLoop? _path;
    private int _turn;

    /// <summary>Creates the method for each loop's modulus margin.</summary>
    /// <exception cref="System.ArgumentException">A margin is not between 0 and 1.</exception>
    public AlternatingRelays(double margin1, double margin2) => _tuners = new[] { new RelayDelayTuner(margin1), new RelayDelayTuner(margin2) };

    /// <inheritdoc/>
    public override string Name => "relay-delay";

    internal override void Begin(LoopPair pair, PairSweep sweep)
    {
        _pair = pair;
        BeginTurn();
    }

    internal override void Step()
    {
        if (_path != null)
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
            _pair.Fail(TuneReason.Timeout, "relay-delay needs some sixty oscillations of the process. Raise tune.timeout on both loops, or use tune.method auto.");
            return true;
        }

        if (_turn == 0 ? tuner.Test.Plain.Magnitude == 0 : !tuner.IsMeasured)
        {
            return tuner.Work();
        }

        // Equation 1.
        PidGains? gains = _turn == 0 ? new PidGains { Kp = 0.5 / tuner.Test.Plain.Magnitude } : tuner.Design(_pair.Results[loop]);
        if (gains != null)
        {
            _turnScans[loop] = _path.Loop.Scans;
            _path = null;
            EndTurn(loop, tuner.Test, gains);
        }

        return true;
    }

    // The largest relative change in frequency, gain or phase.
    private static double Update(FrequencyPoint earlier, FrequencyPoint now)
    {
        double change = Elementary.Max(Elementary.Abs(1 - (earlier.Frequency / now.Frequency)), Elementary.Abs(1 - (earlier.Magnitude / now.Magnitude)));
        change = Elementary.Max(change, Elementary.Abs(now.Phase - earlier.Phase) / Elementary.Pi);
        earlier.Frequency = now.Frequency;
        earlier.Magnitude = now.Magnitude;
        earlier.Phase = now.Phase;
        return change;
    }

    private void BeginTurn()
    {
        int loop = _turn & 1;
        _path = new PathLoop(_pair, 3 * loop, _turn < 3 ? 0 : _pair.Loops[loop].ToScans(_earlier[2 * loop].Period / 2));
        _tuners[loop].Prepare(_path.Loop);
        Report();
    }

    private void EndTurn(int loop, RelayDelayTest test, PidGains gains)
    {
        if (_turn > 0)
        {
            _changes[loop] = Elementary.Max(Update(_earlier[2 * loop], test.Plain), Update(_earlier[(2 * loop) + 1], test.Delayed));
            _pair.Results[loop].Point = test.Plain;
            _pair.Results[loop].Gains = gains;
        }

        // With no time for another turn, the check judges the gains as they stand.
        IsDone = Report() || _turn == MostTurns || (_turn >= 2 && _pair.ScansLeft < _turnScans[1 - loop] * 1.5);
        _pair.Close(loop, gains, 0);
        _turn++;
    }

    private bool Report()
    {
        double change = Elementary.Max(_changes[0], _changes[1]);
        _pair.Report().Add("round", (_turn + 1) / 2).Add("relay_loop", 1 + (_turn & 1)).Add("change", change).Add("converged", change < Agreement);
        return change < Agreement;
    }
}
