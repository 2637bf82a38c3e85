using NanoTune.Boards.Virtual;
using NanoTune.Plants;

namespace NanoTune.Cli.Serve.Links;

/// <summary>Something that can go wrong on a virtual rig, and be put right again.</summary>
internal sealed class Disturbance(string name, string help, Action<bool> apply)
{
    private const double LeakShare = 0.15;
    private const double DivertedShare = 0.5;
    private const double LoadPercent = 10;
    private const double AddedNoise = 1;

    public string Name => name;

    public string Help => help;

    public bool IsOn { get; private set; }

    /// <summary>Those that suit the rig's plant.</summary>
    public static IReadOnlyList<Disturbance> For(VirtualRig rig) =>
    [
        .. OfPlant(rig.Plant),
        .. Enumerable.Range(0, rig.Plant.Channels).SelectMany(channel => OfChannel(rig, channel)),
        new("Stop input", "The float switch or stop input opens", on => rig.Board.IsStopDemanded = on),
    ];

    public void Switch(bool on) => apply(IsOn = on);

    private static Disturbance[] OfPlant(IPlant plant) => plant switch
    {
        LevelTank level => [Leak("Leak", level.Tank), new("Dry pump", "The pump turns and delivers nothing", on => level.Pump.IsDry = on)],
        QuadrupleTank quad =>
        [
            Leak("Leak 1", quad.GetTank(1)),
            Leak("Leak 2", quad.GetTank(2)),
            new("Divert tank 3", $"{100 * DivertedShare} % of tank 3's outflow misses tank 1", on => quad.Diverted = on ? DivertedShare : 0),
        ],
        _ => [],
    };

    private static Disturbance Leak(string name, Vessel tank) => new(name, $"A hole {100 * LeakShare} % as large as the outlet", on => tank.Leak = on ? LeakShare : 0);

    private static Disturbance[] OfChannel(VirtualRig rig, int channel)
    {
        string number = rig.Plant.Channels == 1 ? "" : $" {channel + 1}";
        Sensor sensor = rig.GetSensor(channel);
        (double ownNoise, ITransmitter? own) = (sensor.Noise, sensor.Transmitter);
        return
        [
            new($"Load{number}", $"{LoadPercent} % is taken from the actuator's drive", on => rig.SetLoad(channel, on ? -LoadPercent : 0)),
            new($"Noise{number}", $"The sensor's noise rises by {AddedNoise} % of span", on => sensor.Noise = ownNoise + (on ? AddedNoise : 0)),
            new($"Uncalibrated{number}", "The sensor has an offset and a bend", on => sensor.Transmitter = on ? new Bent(own) : own),
            new($"Freeze sensor{number}", "The last reading repeats", on => sensor.IsFrozen = on),
            new($"Fail sensor{number}", "Every conversion fails", on => sensor.HasFailed = on),
        ];
    }

    /// <summary>Reads 14 % in an empty tank and 81 % in a full one, and not along a straight line.</summary>
    private sealed class Bent(ITransmitter? own) : ITransmitter
    {
        public double Read(double percent)
        {
            double level = own?.Read(percent) ?? percent;
            return 14 + (0.55 * level) + (0.0012 * level * level);
        }
    }
}
