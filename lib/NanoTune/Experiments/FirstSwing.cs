using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Ends the approach with a relay's first half cycle, and hands over at the crossing that completes it.</summary>
/// <remarks>
/// The rough model is still refitted meanwhile. A holding output that was extrapolated from a far higher one is therefore corrected before
/// the relay relies on it, and a process that strays is steered again.
/// </remarks>
internal sealed class FirstSwing
{
    // After so many crossings the relay takes over, however unsure the holding output.
    private const int MostCrossings = 4;
    private const int ClearSwingInNoise = 10;

    // The holding output must have stood for this many of the longest delay.
    private const double SteadyDelays = 1.5;

    private readonly ExperimentLoop _loop;
    private readonly RoughFit _fit;
    private readonly MoveLimits _moves;
    private int _steadyHolding;
    private int _steadySince;
    private bool _mayBegin;

    // 0 unless the swing is under way.
    private int _amplitude;

    public FirstSwing(ExperimentLoop loop, RoughFit fit, MoveLimits moves)
    {
        _loop = loop;
        _fit = fit;
        _moves = moves;
    }

    public bool IsUnderWay => _amplitude != 0;

    /// <summary>Whether the next crossing ends the approach.</summary>
    public bool IsLastCrossing => IsUnderWay || _moves.Crossings + 1 >= MostCrossings;

    /// <summary>The output for the swing, by the latest fit. It is left alone while it is near enough.</summary>
    public int Level
    {
        get
        {
            int level = Signal.FromPercent(_fit.Holding) + (_moves.Side * _amplitude), more = _moves.Side * (level - _moves.Output);
            return more > _amplitude / 2 || -more > _amplitude ? level : _moves.Output;
        }
    }

    /// <summary>Takes a new fit, and the distance to the setpoint.</summary>
    public void Review(int distance)
    {
        ExperimentLoop loop = _loop;
        int holding = Signal.FromPercent(_fit.Holding), amplitude = _moves.RelayAmplitude;
        int ahead = _moves.Side * Signal.FromPercent(_fit.Settling);
        loop.Holding = Signal.Clamp(holding, loop.OutputMin, loop.OutputMax);
        if (!Signal.IsWithin(holding - _steadyHolding, amplitude * 4 / 5))
        {
            _steadyHolding = holding;
            _steadySince = loop.Scans;
        }

        // The swing can begin once the holding output is steady, and the process is coming in gently.
        _mayBegin = _fit.IsConfirmed && SteadyDelays * _fit.LongestDelay < loop.Scans - _steadySince
            && Signal.IsWithin(holding - _moves.Output, amplitude * 5 / 4) && ahead > -loop.Room / 8 && ahead < loop.Room / 3;
        if (_moves.Crossings > 0 && distance > loop.Room / 3)
        {
            // The model has let the process stray, so what it held on to is no longer to be trusted.
            _fit.Loosen();
            _amplitude = 0;
        }
    }

    /// <summary>Begins the swing if it may, once the moves have turned round at a crossing.</summary>
    public void TryBegin()
    {
        if (_mayBegin)
        {
            int side = _moves.Side;
            _amplitude = FirstAmplitude();
            _moves.Set(side * Signal.Most((side * _loop.Holding) + _amplitude, side * _moves.Output), 0);
        }
    }

    /// <summary>Tells the relay what the approach has found, as the measurement crosses the setpoint.</summary>
    public void HandOver(int band, int lastStep)
    {
        ExperimentLoop loop = _loop;
        Arrival arrival = loop.Arrival;
        OutputHistory outputs = _fit.Outputs;
        int side = _moves.Side;
        arrival.Side = -side;
        arrival.CarryingSide = side;
        arrival.IsMoving = 3 * (loop.Scans - outputs.Times[outputs.Count - 1]) < 2 * _fit.Delay;
        arrival.DeadScans = (int)_fit.Delay / 2;
        arrival.Amplitude = FirstAmplitude();
        arrival.MostAmplitude = _moves.AmplitudeFor(loop.Room * 3 / 5);
        arrival.ResponseScans = 1 + (int)(2 * (_fit.Delay + Elementary.Min(band / (_fit.Gain * arrival.Amplitude), loop.Patience)));

        // An output that has carried the process across is beyond its holding value, and that lies outside the dead zone.
        int carried = Signal.Most(side * outputs.Lately(loop.Scans, 2 * _fit.LongestDelay), side * _moves.Output);
        loop.Holding = Signal.Most(side * Signal.Least(side * loop.Holding, carried), _moves.LeastOutput);
        arrival.DeadZone = arrival.DeadZone > loop.Holding + (lastStep / 2) ? Signal.Invalid : arrival.DeadZone;
        loop.LikelyCause = TuneReason.None;
    }

    // Where the swing is clear at half the amplitude, the relay starts there. Its growth then shows any play in the actuator.
    private int FirstAmplitude()
    {
        ExperimentLoop loop = _loop;
        int clear = _moves.AmplitudeFor(ClearSwingInNoise * (loop.Sensor.Noise + loop.Sensor.Ripple));
        return Signal.Least(_moves.RelayAmplitude, Signal.Most(clear, loop.Amplitude / (loop.Options.IsBrief ? 1 : 2)));
    }
}
