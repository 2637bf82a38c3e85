namespace NanoTune.Experiments;

/// <summary>A low-pass filter that is always fast beside the process, so that a slow process gets the most averaging.</summary>
internal sealed class Smoother
{
    /// <summary>The filtered signal.</summary>
    public int Value;

    private const int SmallestBand = Signal.Percent / 25;
    private const int ExtraBits = 16;

    // From here on, white noise is down to a sixth.
    private const int HeavyShift = 4;

    private readonly SensorFilter _sensor;
    private long _state;
    private int _shift;

    public Smoother(SensorFilter sensor)
    {
        _sensor = sensor;
        Reset();
    }

    /// <summary>A distance that noise alone seldom carries the value, and that a flickering last digit never does.</summary>
    public int Band
    {
        get
        {
            int noise = _sensor.Noise * (_shift == 0 ? 6 : _shift < HeavyShift ? 4 : _shift < HeavyShift + 2 ? 3 : 2) / 2;
            int flicker = (_sensor.Resolution * 5 / 8) + (2 * _sensor.Wander);
            int band = noise > flicker ? noise : flicker;
            return band > SmallestBand ? band : SmallestBand;
        }
    }

    /// <summary>A distance that only a true response covers.</summary>
    public int ClearMove => (Band * (_shift < HeavyShift ? 4 : 3) / 2) + SmallestBand;

    /// <summary>Jumps to the sensor's latest sample.</summary>
    public void Reset() => _state = (long)(Value = _sensor.Latest) << ExtraBits;

    /// <summary>Sets the time constant to at most a thirtieth of <paramref name="scans"/>.</summary>
    public void Suit(int scans)
    {
        _shift = 0;
        while (scans >> _shift >= 64 && _shift < ExtraBits && 3 * _sensor.Noise > SmallestBand)
        {
            _shift++;
        }
    }

    /// <summary>Takes the sensor's latest sample, and gives the filtered value.</summary>
    public int Step() => Value = (int)((_state += (((long)_sensor.Latest << ExtraBits) - _state) >> _shift) >> ExtraBits);
}
