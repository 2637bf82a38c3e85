using System.Runtime.CompilerServices;
using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>Turns a raw reading into a measurement: a piecewise straight line, then the square root if asked for.</summary>
internal sealed class InputScaling
{
    private const int SlopeBits = 24;

    // The root's slope grows without bound towards zero, and would amplify noise. Below here it is the straight line to the origin.
    private const int RootKnee = Signal.Percent;
    private const int SlopeBelowKnee = 10;

    private readonly int[] _starts;
    private readonly int[] _values;
    private readonly long[] _slopes;
    private readonly bool _takesRoot;

    // The first segment again, since it is mostly the only one, and a field is quicker than an array.
    private readonly int _lineEnd;
    private readonly long _lineOffset;
    private readonly long _lineSlope;
    private long _lastRoot = Signal.Span;

    private InputScaling(double[] raw, double[] value, int points, bool takesRoot)
    {
        _takesRoot = takesRoot;
        _starts = new int[points - 1];
        _values = new int[points - 1];
        _slopes = new long[points - 1];
        for (int i = 0; i < points - 1; i++)
        {
            _starts[i] = Signal.FromPercent(raw[i]);
            _values[i] = Signal.FromPercent(value[i]);
            _slopes[i] = (long)Elementary.Round((value[i + 1] - value[i]) / (raw[i + 1] - raw[i]) * (1 << SlopeBits));
        }

        _lineSlope = _slopes[0];
        _lineOffset = ((long)_values[0] << SlopeBits) - (_starts[0] * _lineSlope);
        _lineEnd = points > 2 ? _starts[1] : int.MaxValue;
    }

    /// <summary>The scaling that a loop's settings describe, or null if the raw reading is the measurement.</summary>
    public static InputScaling? From(SettingValues values, int loop)
    {
        bool takesRoot = values[loop, LoopKey.InputSquareRoot] != 0;
        Calibration calibration = new(values, loop);
        if (calibration.Count >= 2)
        {
            // The converter's error arises before the root, so that is where the curve corrects it.
            for (int i = 0; takesRoot && i < calibration.Count; i++)
            {
                calibration.Value[i] = Square(calibration.Value[i]);
            }

            return new InputScaling(calibration.Raw, calibration.Value, calibration.Count, takesRoot);
        }

        double[] span = { 0, 100 };
        if (values[loop, LoopKey.InputType] != 0)
        {
            return new InputScaling(new[] { values[loop, LoopKey.Input4mA], values[loop, LoopKey.Input20mA] }, span, 2, takesRoot);
        }

        return takesRoot ? new InputScaling(span, span, 2, true) : null;
    }

    /// <summary>Whether <see cref="AlongLine"/> is all that these readings need, and gives none of them a level above this.</summary>
    public bool IsStraight(int lowest, int highest, int level)
    {
        long one = Line(lowest), other = Line(highest), top = Signal.Least(level, Signal.Limit);
        return !_takesRoot && highest < _lineEnd && one <= top && other <= top && one >= -Signal.Limit && other >= -Signal.Limit;
    }

    public int AlongLine(int raw) => (int)Line(raw);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public int Convert(int raw)
    {
        long value = raw < _lineEnd ? Line(raw) : AlongCurve(raw);
        if (_takesRoot)
        {
            value = value < RootKnee ? value * SlopeBelowKnee : Root(value * Signal.Span);
        }

        return (ulong)(value + Signal.Limit) <= 2 * Signal.Limit ? (int)value : value < 0 ? -Signal.Limit : Signal.Limit;
    }

    private static double Square(double percent) => percent < SlopeBelowKnee ? percent / SlopeBelowKnee : percent * percent / 100;

    private long Line(int raw) => ((raw * _lineSlope) + _lineOffset) >> SlopeBits;

    private long AlongCurve(int raw)
    {
        int segment = _starts.Length - 1;
        while (raw < _starts[segment])
        {
            segment--;
        }

        return _values[segment] + (((raw - _starts[segment]) * _slopes[segment]) >> SlopeBits);
    }

    // Newton's method from the last scan's root. Its first step lands above the answer, and the rest descend.
    private long Root(long square)
    {
        long root = (_lastRoot + (square / _lastRoot)) >> 1;
        for (long next = (root + (square / root)) >> 1; next < root; next = (root + (square / root)) >> 1)
        {
            root = next;
        }

        return _lastRoot = root;
    }
}
