using System.Runtime.CompilerServices;

namespace NanoTune.Control;

/// <summary>A controller's output, with the limits on its size and on its change in one scan.</summary>
/// <remarks>
/// The limits leave a band around the output, in which every move is allowed. A controller takes a command inside the band as it is, and
/// calls <see cref="Restrain"/> for any other.
/// </remarks>
internal sealed class OutputLimits
{
    public long Output;
    public long BandLow;
    public long BandWidth;

    public long Min;
    public long Max = Signal.Span;
    public int MaxChange = NoRateLimit;

    private const int NoRateLimit = 2 * Signal.Limit;

    public static int Saturate(int signal) => Signal.Clamp(signal, -Signal.Limit, Signal.Limit);

    public void Set(int min, int max, int maxChange)
    {
        Min = Saturate(min);
        Max = Saturate(Signal.Most(min, max));
        MaxChange = maxChange > 0 ? Signal.Least(maxChange, NoRateLimit) : NoRateLimit;
        Start((int)Output);
    }

    public void Start(int output) => Track(Clamp(output));

    /// <summary>Takes the output that was really applied, which may be beyond the limits.</summary>
    public void Track(int applied)
    {
        Output = Saturate(applied);
        BandWidth = 0;
    }

    /// <summary>Gives the allowed output that is nearest to a command. The caller makes that the <see cref="Output"/>.</summary>
    public long Restrain(long command)
    {
        long wanted = command > Max ? Max : command < Min ? Min : command;
        return wanted != Output ? Approach((int)wanted) : wanted;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Approach(int wanted)
    {
        int last = (int)Output, reach = MaxChange;
        int output = Clamp(Signal.Clamp(wanted, last - reach, last + reach));
        reach /= 2;
        BandLow = Clamp(output - reach);
        BandWidth = Clamp(output + reach) - BandLow;
        return output;
    }

    private int Clamp(int output) => Signal.Clamp(output, (int)Min, (int)Max);
}
