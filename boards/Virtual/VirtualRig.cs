using NanoTune.Firmware;
using NanoTune.Numerics;
using NanoTune.Plants;
using Sensor = NanoTune.Plants.Sensor;

namespace NanoTune.Boards.Virtual;

/// <summary>The firmware and a software plant in lock step. The same seed gives the same run.</summary>
public sealed class VirtualRig : VirtualDevice
{
    private readonly Sensor[] _sensors;
    private readonly double[] _loads = new double[2];

    /// <summary>Wires a plant to a board, and starts with the loops in manual at the outputs that the plant already has.</summary>
    /// <param name="plant">The process.</param>
    /// <param name="noise">Each sensor's noise, in percent of span (σ).</param>
    /// <param name="seed">Picks the noise.</param>
    /// <param name="board">A board fitted with links, storage or presets; by default a bare one.</param>
    public VirtualRig(IPlant plant, double noise = 0, int seed = 1, VirtualBoard? board = null)
        : base(board ?? new VirtualBoard(plant.Channels))
    {
        Plant = plant;
        _sensors = new[] { new Sensor(noise, 2 * seed), new Sensor(noise, (2 * seed) + 1) };
        HoldPlant();
    }

    /// <summary>The process.</summary>
    public IPlant Plant { get; }

    /// <summary>Whether each loop drives the other's output.</summary>
    public bool IsCrossed => Plant.Channels == 2 && Command("get pairing") == "crossed";

    /// <summary>Whether a tune is running on either loop.</summary>
    public bool IsTuning => Device.GetLoop(1).State == LoopState.Tuning || (Plant.Channels == 2 && Device.GetLoop(2).State == LoopState.Tuning);

    /// <summary>The sensor on input 0 or 1, to give it spikes, freeze it or fail it.</summary>
    public Sensor GetSensor(int channel) => _sensors[channel];

    /// <summary>Adds a load disturbance, in percent, to what output 0 or 1 drives the plant with.</summary>
    public void SetLoad(int channel, double percent) => _loads[channel] = percent;

    /// <summary>Sets each loop that is in manual to the plant's present drive, as is needed after the plant is settled or the pairing changed.</summary>
    public void HoldPlant()
    {
        for (int channel = 0; channel < Plant.Channels; channel++)
        {
            int loop = IsCrossed ? 2 - channel : channel + 1;
            bool drivesAnOutput = loop == 2 || Plant.Channels == 1 || Command("get cascade") == "off";
            if (drivesAnOutput && Device.GetLoop(loop).State == LoopState.Manual)
            {
                string key = loop.ToString() + ".output";
                Set(key, Elementary.Clamp(Plant.GetDrive(channel) - _loads[channel], Get(key + ".min"), Get(key + ".max")));
            }
        }
    }

    /// <summary>Runs until no loop is tuning, which <c>tune.timeout</c> guarantees.</summary>
    public void FinishTune()
    {
        do
        {
            Step();
        }
        while (IsTuning);
    }

    /// <summary>Reads the sensors, runs one scan, and moves the plant on to the next.</summary>
    protected override void Scan()
    {
        for (int channel = 0; channel < Plant.Channels; channel++)
        {
            Board.SetInput(channel, _sensors[channel].Read(Plant.GetMeasurement(channel)));
        }

        base.Scan();
        for (int channel = 0; channel < Plant.Channels; channel++)
        {
            Plant.SetDrive(channel, Board.GetOutput(channel) + _loads[channel]);
        }

        Plant.Advance(Device.Period);
    }
}
