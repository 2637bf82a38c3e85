using System.Numerics;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Analysis;

/// <summary>
/// The firmware's PID on a plant as the scan sees it, exactly: the output is held between scans, and the controller runs on backward
/// differences. It judges loops that are too fast for half a scan of dead time to stand for the sampling.
/// </summary>
internal sealed class SampledLoop
{
    /// <summary>Above this Ms a loop rings: each swing is more than about a quarter of the last.</summary>
    public const double RingingMs = 3;

    private readonly Complex[] _poles;
    private readonly double[] _numerator;
    private readonly int _wholeDelay;
    private readonly double _period;

    private SampledLoop(TransferFunction plant, double period)
    {
        _period = period;
        _wholeDelay = (int)(plant.Delay / period);
        Complex[] poles = plant.Poles();
        _poles = [.. poles, .. Enumerable.Repeat(Complex.Zero, plant.Denominator.Length - 1 - poles.Length)];

        // The pulse response times the denominator is the numerator. Sampling and a fraction of a scan's delay each add a term to it.
        var path =
            new LinearPath(new TransferFunction(plant.Numerator, plant.Denominator, Math.Max(0, plant.Delay - (_wholeDelay * period))));
        Complex[] terms = [0, .. Enumerable.Range(0, _poles.Length + 1).Select(scan => (Complex)path.Advance(scan == 0 ? 1 : 0, period))];
        foreach (Complex pole in _poles)
        {
            for (int i = terms.Length - 1; i > 0; i--)
            {
                terms[i] -= Complex.Exp(pole * period) * terms[i - 1];
            }
        }

        _numerator = [.. terms.Select(term => term.Real)];
    }

    public static Margins Of(TransferFunction plant, PidGains gains, double period, ControlAction action = ControlAction.Direct)
    {
        var loop = new SampledLoop(plant, period);
        double sign = action == ControlAction.Reverse ? -1 : 1;
        return new LoopAnalysis(plant, s => sign * loop.Controller(gains, s) * loop.Plant(s), period).GetMargins();
    }

    // 1 − exp(x), without the loss of digits near 0.
    private static Complex OneLessExp(Complex x) => x.Magnitude < 1e-4 ? -x * (1 + (x / 2 * (1 + (x / 3)))) : 1 - Complex.Exp(x);

    private Complex Plant(Complex s)
    {
        Complex shift = Complex.Exp(-s * _period), value = 0;
        for (int i = _numerator.Length - 1; i >= 0; i--)
        {
            value = (value * shift) + _numerator[i];
        }

        foreach (Complex pole in _poles)
        {
            value /= OneLessExp((pole - s) * _period);
        }

        return value * Complex.Exp(-s * _period * _wholeDelay);
    }

    private Complex Controller(PidGains gains, Complex s)
    {
        Complex rate = OneLessExp(-s * _period) / _period;
        Complex integral = gains.Ti > 0 ? 1 / (gains.Ti * rate) : 0;
        return gains.Kp * (1 + integral + (gains.Td * rate / (1 + (gains.Tf * rate)))) / (1 + (gains.Ty * rate));
    }
}
