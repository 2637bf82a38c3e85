using NanoTune.Cli.Simulation;
using NanoTune.Plants;

namespace NanoTune.Cli.Plants.Physical;

/// <summary>The parameters of one rig, each drawn from its family's range unless the user gave it.</summary>
internal sealed class RigDraw
{
    private const double LongestTime = 100_000;

    private readonly string _name;
    private readonly PlantParameters _given;
    private readonly SeededRandom _random;
    private readonly List<Assignment> _values = [];

    public RigDraw(string name, string family, PlantParameters given)
    {
        (_name, _given) = (name, given);
        Number = (int)(given.Take("draw", 0, int.MaxValue) ?? 1);

        // The same number gives unrelated rigs in different families.
        _random = new SeededRandom(family.Aggregate(Number, (hash, letter) => unchecked((hash * 31) + letter)));
    }

    /// <summary>Which rig of the family it is.</summary>
    public int Number { get; }

    /// <summary>A time in seconds, with a uniform logarithm.</summary>
    public double Time(string name, double low, double high) => Take(name, _random.LogBetween(low, high), 0.001, LongestTime);

    /// <summary>A size with a uniform logarithm. The user may give any from 0 to <paramref name="most"/>.</summary>
    public double Size(string name, double low, double high, double most = 100) => Take(name, _random.LogBetween(low, high), 0, most);

    /// <summary>A uniform value. The user may give any from <paramref name="least"/> to <paramref name="most"/>.</summary>
    public double Even(string name, double low, double high, double least, double most) =>
        Take(name, _random.Between(low, high), least, most);

    /// <summary>1 or 0, by the toss of a coin.</summary>
    public bool Toss(string name) => Take(name, Math.Round(_random.Uniform()), 0, 1) >= 0.5;

    /// <summary>A value that the family does not draw.</summary>
    public double Fixed(string name, double usual, double least = 0, double most = LongestTime) =>
        _given.Take(name, least, most) is { } value ? Record(name, value) : usual;

    /// <summary>The share of full flow that holds 50 %.</summary>
    public double Hold(double low = 30, double high = 70) => Even("hold", low, high, 0.1, 1000) / 100;

    public Actuator Pump(double shortestDelay = 0.3, double longestDelay = 3) => Line(shortestDelay, longestDelay) with
    {
        DeadZone = Even("dead-zone", 5, 35, 0, 90),
        Exponent = Even("exponent", 0.7, 1.4, 0.2, 5),
    };

    /// <summary>A linear actuator.</summary>
    public Actuator Line(double shortestDelay = 0.3, double longestDelay = 3) =>
        new() { Delay = Size("delay", shortestDelay, longestDelay, LongestTime), Lag = Size("pump-lag", 0.3, 3, LongestTime) };

    /// <summary>The whole rig. The user may change whatever the family left alone in its sensor.</summary>
    public PlantSpec Rig(Actuator actuator, Func<IProcess> process, Instrument? sensor = null, double? noise = null, bool flowMeter = false)
    {
        noise ??= Size("noise", 0.05, 0.4, 10);
        sensor ??= new Instrument();
        sensor = new Instrument
        {
            Colour = Fixed("colour", sensor.Colour, 0, 100),
            ColourMemory = Fixed("colour-memory", sensor.ColourMemory, 0.001),
            Wave = Fixed("wave", sensor.Wave, 0, 100),
            WavePeriod = Fixed("wave-period", sensor.WavePeriod, 0.001),
            Interval = Fixed("interval", sensor.Interval),
            Step = Fixed("step", sensor.Step, 0, 100),
            Echoes = Fixed("echoes", sensor.Echoes, 0, 1),
            Dropouts = Fixed("dropouts", sensor.Dropouts, 0, 1),
        };
        bool startsAtRest = Fixed("rest", 0, 0, 1) > 0;
        IPlant Create()
        {
            var plant = new PhysicalPlant(actuator, process) { SensorInterval = sensor.Interval, HasFlowMeter = flowMeter };
            if (startsAtRest)
            {
                plant.Settle(50, 0);
            }

            return plant;
        }

        return new PlantSpec(_name, Create, noise.Value) { Instrument = sensor == new Instrument() ? null : sensor, Parameters = _values };
    }

    private double Take(string name, double drawn, double least, double most) => Record(name, _given.Take(name, least, most) ?? drawn);

    private double Record(string name, double value)
    {
        _values.Add(new Assignment(name, Shell.Figures.Format(value)));
        return value;
    }
}
