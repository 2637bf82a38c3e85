namespace NanoTune.Firmware;

/// <summary>Tells a slow rise from noise, by comparing the signal's mean over successive stretches with the highest before.</summary>
/// <remarks>Noise that stays where it is sets ever fewer records, whatever its colour, while a rise keeps setting them.</remarks>
internal sealed class CreepDetector
{
    private const int StretchesPerWait = 4;

    // About one count of a 12-bit converter.
    private const int LeastRise = Signal.Percent / 50;

    private long _sum;
    private long _travel;
    private int _count;
    private int _last;
    private int _record;

    public void Restart(int value)
    {
        _sum = _travel = _count = 0;
        _last = value;
        _record = Signal.Invalid;
    }

    /// <summary>Takes one check's value, in a wait of this many checks. True means that a stretch has just set a record.</summary>
    public bool HasRisen(int value, int wait)
    {
        _sum += value;
        _travel += value > _last ? value - _last : _last - value;
        _last = value;
        if (++_count <= wait / StretchesPerWait)
        {
            return false;
        }

        // Successive checks are not independent, so a mean is trusted no better than twice the mean move between them.
        int mean = (int)(_sum / _count), doubt = LeastRise + (int)(2 * _travel / _count);
        bool hasRisen = _record != Signal.Invalid && mean > _record + doubt;
        _record = hasRisen || _record == Signal.Invalid ? mean : _record;
        _sum = _travel = _count = 0;
        return hasRisen;
    }
}
