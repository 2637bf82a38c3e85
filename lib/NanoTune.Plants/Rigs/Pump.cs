using System;
using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>A pump with a dead zone and a lag, and the pipe that delays its flow.</summary>
public sealed class Pump
{
    private readonly double _fullFlow;
    private readonly double _lag;
    private readonly double _delay;
    private readonly double _deadZone;
    private readonly DelayLine _pipe;
    private double _flow;
    private double _step;
    private double _approach;

    /// <summary>A stopped pump.</summary>
    /// <param name="fullFlow">The flow at full drive, in cm³/s.</param>
    /// <param name="lag">The motor's time constant, in seconds.</param>
    /// <param name="delay">The pipe's dead time, in seconds.</param>
    /// <param name="deadZone">The drive, in percent, below which it stands still.</param>
    public Pump(double fullFlow, double lag, double delay, double deadZone = 0)
    {
        if (fullFlow <= 0 || lag < 0 || delay < 0 || deadZone < 0 || 100 <= deadZone)
        {
            throw new ArgumentException("A pump needs a positive flow, a lag and a delay of 0 or more, and a dead zone from 0 to under 100 %.");
        }

        _fullFlow = fullFlow;
        _lag = lag;
        _delay = delay;
        _deadZone = deadZone;
        _pipe = new DelayLine(delay);
    }

    /// <summary>While set, it delivers nothing, as with an empty basin or a hose that has come off.</summary>
    public bool IsDry { get; set; }

    internal double Drive { get; set; }

    private double FlowPerPercent => _fullFlow / (100 - _deadZone);

    private double DemandedFlow => IsDry ? 0 : Elementary.Clamp((Drive - _deadZone) * FlowPerPercent, 0, _fullFlow);

    /// <summary>Runs steadily at the nearest flow that it can deliver, and gives that flow.</summary>
    internal double Settle(double flow)
    {
        _flow = Elementary.Clamp(flow, 0, _fullFlow);
        Drive = _flow == 0 ? 0 : _deadZone + (_flow / FlowPerPercent);
        _pipe.Fill(_flow);
        return _flow;
    }

    /// <summary>Gives the mean flow out of the pipe during the step.</summary>
    internal double Advance(double seconds)
    {
        if (seconds != _step)
        {
            _approach = _lag == 0 ? 1 : 1 - Elementary.Exp(-seconds / _lag);
            _step = seconds;
        }

        _pipe.Push(DemandedFlow, seconds);
        double demand = _pipe.Mean;
        double change = _approach * (demand - _flow);
        _flow += change;
        return demand - (change * _lag / seconds);
    }

    /// <summary>From the drive in percent to the given share of the flow, in cm³/s.</summary>
    internal TransferFunction Linearize(double share) => TransferFunction.FirstOrder(share * FlowPerPercent, _lag, _delay);
}
