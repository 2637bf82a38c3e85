using System;
using NanoTune.Boards.Virtual;
using NanoTune.Plants;

namespace NanoTune.Benchmarks;

/// <summary>A noisy plant's readings. The first run simulates the plant; later ones replay it, so that only the firmware runs while it is measured.</summary>
internal sealed class Recording
{
    public const double Period = 0.1;

    private const double NoisePercent = 0.1;

    private readonly Plants.Sensor[] _sensors = { new(NoisePercent, 1), new(NoisePercent, 2) };
    private ushort[] _counts = new ushort[256];
    private int _length;

    public Recording(IPlant plant) => Plant = plant;

    public IPlant Plant { get; }

    /// <summary>Gives the board the inputs of a scan.</summary>
    public void Feed(VirtualBoard board, int scan)
    {
        int channels = board.LoopCount;
        if (scan * channels == _length)
        {
            Simulate(board, scan);
        }

        for (int channel = 0; channel < channels; channel++)
        {
            board.SetInput(channel, Signal.FromCounts(_counts[(scan * channels) + channel], 1));
        }
    }

    private void Simulate(VirtualBoard board, int scan)
    {
        if (_length == _counts.Length)
        {
            ushort[] longer = new ushort[2 * _length];
            Array.Copy(_counts, longer, _length);
            _counts = longer;
        }

        for (int channel = 0; scan > 0 && channel < board.LoopCount; channel++)
        {
            Plant.SetDrive(channel, board.GetOutput(channel));
        }

        Plant.Advance(Period);
        for (int channel = 0; channel < board.LoopCount; channel++)
        {
            int signal = _sensors[channel].Read(Plant.GetMeasurement(channel));
            _counts[_length++] = (ushort)((Signal.ToPercent(signal) * Signal.FullScaleCounts / 100) + 0.5);
        }
    }
}
