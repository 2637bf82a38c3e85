#nullable disable
using System;
using NanoTune.Boards.Virtual;
using NanoTune.Control;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Agreement;

/// <summary>Runs a scenario on a noisy plant, and sums up in one line every bit of every output, the gains, the results and the stored settings.</summary>
internal sealed class Transcript
{
    private const double NoisePercent = 0.1;
    private const int ScansAfterEachChange = 100;

    private readonly MemoryStorage _storage = new();
    private readonly VirtualRig _rig;

    // FNV-1a, over whole words.
    private long _digest = unchecked((long)0xCBF29CE484222325);
    private int _scans;

    private Transcript(IPlant plant) => _rig = new VirtualRig(plant, NoisePercent, 1, new VirtualBoard(plant.Channels) { Storage = _storage });

    /// <summary>
    /// Sends console lines, separated by semicolons, and waits for any tune that one starts. Then it moves the setpoint and the load.
    /// </summary>
    public static string Of(string plant, string lines)
    {
        Transcript transcript = new(plant switch
        {
            "tank" => new LevelTank(),
            "lag" => new LinearPlant(Lag(1, 5, 1)),
            "level-flow" => new LinearPlant(Lag(0, 1, 0), Lag(1, 20, 2), Lag(0, 1, 0), Lag(1, 1.5, 0.3)),
            _ => new LinearPlant(Lag(1.5, 6, 1), Lag(0.5, 8, 1.5), Lag(0.4, 7, 2), Lag(1.2, 5, 1)),
        });
        transcript.Run(lines);
        return transcript.Summary();
    }

    private static TransferFunction Lag(double gain, double lag, double delay) => TransferFunction.FirstOrder(gain, lag, delay);

    private static string Bits(double value) => " " + BitConverter.DoubleToInt64Bits(value).ToString();

    private void Run(string lines)
    {
        foreach (string line in lines.Split(';'))
        {
            _rig.Command(line);
            Step(0);
        }

        Step(1);
        _rig.Set("1.setpoint", 55);
        Step(ScansAfterEachChange);
        _rig.SetLoad(_rig.Plant.Channels - 1, 5);
        Step(ScansAfterEachChange);
    }

    private void Step(int scans)
    {
        for (int scan = 0; scan < scans || _rig.IsTuning; scan++)
        {
            _rig.Step();
            _scans++;
            for (int channel = 0; channel < _rig.Plant.Channels; channel++)
            {
                Digest(_rig.Device.GetLoop(channel + 1).Measurement);
                Digest(Signal.FromPercent(_rig.Board.GetOutput(channel)));
            }
#if FORCE_GC
            nanoFramework.Runtime.Native.GC.Run(false);
#endif
        }
    }

    private void Digest(int word) => _digest = unchecked((_digest ^ word) * 0x100000001B3);

    private string Summary()
    {
        string summary = _scans + " scans, signals " + _digest;
        _rig.Command("save");
        foreach (byte stored in _storage.Read(0))
        {
            Digest(stored);
        }

        summary += ", stored " + _digest;
        for (int number = 1; number <= _rig.Plant.Channels; number++)
        {
            Loop loop = _rig.Device.GetLoop(number);
            PidGains gains = loop.Result.Gains ?? loop.Gains;
            summary += ", " + LoopStates.Name(loop.State) + " with" + Bits(gains.Kp) + Bits(gains.Ti) + Bits(gains.Td) + Bits(gains.Tf) + Bits(gains.Ty) + Bits(gains.B)
                + " " + _rig.Command("result " + number);
        }

        return summary;
    }
}
