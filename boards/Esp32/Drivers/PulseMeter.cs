using System;
using System.Device.Gpio;

namespace NanoTune.Boards.Esp32;

/// <summary>A turbine flow meter, such as the YF-S201, on the hardware pulse counter.</summary>
/// <remarks>
/// A count in a fixed gate would move in steps of one pulse, which at low flow is a quarter of the reading. So the counter is read at every
/// tick, to learn when it last moved, and the flow is a whole number of pulses over the time that they took.
/// </remarks>
internal sealed class PulseMeter : IInput
{
    /// <summary>How often the window moves on, and gives a new reading.</summary>
    public const int StepMicroseconds = 100_000;

    private const int WindowSteps = 5;
    private const int PollMicroseconds = 8_000;

    // With no pulse for this long, the flow is zero.
    private const int StoppedMicroseconds = 2_000_000;
    private const ushort FilterNanoseconds = 1_000;

    private readonly GpioPulseCounter _counter;

    // The count, and the time of its last pulse, at each of the window's steps.
    private readonly int[] _window = new int[2 * WindowSteps];
    private int _oldest;
    private int _count;
    private int _lastPulse;
    private int _polledAt;
    private int _steppedAt;
    private double _signalOfPulsePerMicrosecond;
    private int _reading;

    public PulseMeter(int pin, int now)
    {
        // One edge only, because the two halves of a meter's period are unequal.
        _counter = new GpioPulseCounter(pin) { Polarity = GpioPulsePolarity.Falling, FilterPulses = FilterNanoseconds };
        _counter.Start();
        _polledAt = _steppedAt = now;
        StandStill(now);
    }

    /// <summary>Sets the pulses for each litre, and the litres a minute that read 100 %.</summary>
    public void Calibrate(double kFactor, double fullFlow) => _signalOfPulsePerMicrosecond = 60e6 * Signal.Span / (kFactor * fullFlow);

    public int Read(int channel) => _reading;

    public bool Sample(int now, int conversions)
    {
        if ((uint)(now - _polledAt) < PollMicroseconds)
        {
            return false;
        }

        _polledAt = now;
        try
        {
            int count = (int)_counter.Read().Count;
            _lastPulse = count == _count ? _lastPulse : now;
            _count = count;
        }
        catch (Exception)
        {
            _reading = Signal.Invalid;
            return true;
        }

        if ((uint)(now - _steppedAt) >= StepMicroseconds - (PollMicroseconds / 2))
        {
            _steppedAt = now;
            Step(now);
        }

        return true;
    }

    private void Step(int now)
    {
        int pulses = _count - _window[_oldest];
        int took = _lastPulse - _window[_oldest + 1];
        _window[_oldest] = _count;
        _window[_oldest + 1] = _lastPulse;
        _oldest = (_oldest + 2) % _window.Length;

        int silence = now - _lastPulse;
        if (pulses == 0 && (_reading <= 0 || silence >= StoppedMicroseconds))
        {
            StandStill(now);
            return;
        }

        double flow = pulses > 0 && took > 0 ? pulses * _signalOfPulsePerMicrosecond / took : _reading;

        // A pulse that is overdue shows that the flow has fallen, before it comes.
        if (silence > 0 && _signalOfPulsePerMicrosecond < flow * silence)
        {
            flow = _signalOfPulsePerMicrosecond / silence;
        }

        _reading = flow < 0 ? 0 : flow < Signal.Span ? (int)flow : Signal.Span;
    }

    // The first pulses after a standstill are counted over a whole window, and not over all the time since the last ones.
    private void StandStill(int now)
    {
        _reading = 0;
        _lastPulse = now;
        for (int step = 0; step < WindowSteps; step++)
        {
            int at = (_oldest + (2 * step)) % _window.Length;
            _window[at] = _count;
            _window[at + 1] = now - ((WindowSteps - 1 - step) * StepMicroseconds);
        }
    }
}
