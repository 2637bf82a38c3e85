namespace NanoTune.Experiments;

/// <summary>A low-pass filter that is always fast beside the process, so that a slow process gets the most averaging.</summary>
internal sealed class Smoother
{
    /// <summary>The filtered signal.</summary>
    public int Value;

    private const int SmallestBand = Signal.Percent / 25;
    private const int ExtraBits = 16;

    // Over this many readings, white noise is down to a sixth.
    private const int HeavyAveraging = 16;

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
            SensorFilter sensor = _sensor;
            int readings = (1 << _shift) / sensor.Interval;
            int noise = sensor.Noise * (readings <= 1 ? 6 : readings < HeavyAveraging ? 4 : readings < 4 * HeavyAveraging ? 3 : 2) / 2;
            int flicker = sensor.Resolution * 5 / 8, ripple = sensor.Ripple * 5 / 3;
            int band = (noise > flicker ? noise : flicker)
                + (sensor.RippleScans == 0 ? ripple : ripple / (1 + ((3 << _shift) / sensor.RippleScans)));
            return band > SmallestBand ? band : SmallestBand;
        }
    }

    /// <summary>A distance that only a true response covers.</summary>
    public int ClearMove => (Band * ((1 << _shift) / _sensor.Interval < HeavyAveraging ? 4 : 3) / 2) + SmallestBand;

    /// <summary>Jumps to the sensor's latest sample.</summary>
    public void Reset() => _state = (long)(Value = _sensor.Latest) << ExtraBits;

    /// <summary>Sets the time constant to at most a thirtieth of <paramref name="scans"/>, and no longer than the noise needs.</summary>
    public void Suit(int scans, int harmlessNoise = 0)
    {
        SensorFilter sensor = _sensor;
        int noise = sensor.Noise + sensor.Ripple;
        for (_shift = 0; scans >> _shift >= 64 && _shift < ExtraBits && noise > harmlessNoise + (SmallestBand / 3); _shift++)
        {
            noise = harmlessNoise != 0 && 1 << _shift >= sensor.Interval ? noise * 2 / 3 : noise;
        }
    }

    /// <summary>Takes the sensor's latest sample, and gives the filtered value.</summary>
    public int Step() => Value = (int)((_state += (((long)_sensor.Latest << ExtraBits) - _state) >> _shift) >> ExtraBits);
}
