using System;

namespace NanoTune.Tests.Esp32;

/// <summary>An ADS1115 with ADDR grounded, as its data sheet describes it, and with the slowest clock that that allows.</summary>
internal sealed class Converter : II2cTarget
{
    private const int ResetConfig = 0x8583;

    private static readonly double[] Ranges = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256];
    private static readonly int[] Rates = [8, 16, 32, 64, 128, 250, 475, 860];

    private int _config = ResetConfig;
    private int _pointer;
    private short _result;
    private long? _readyAt;

    public Converter() => Chip.I2cTarget = this;

    /// <summary>The voltages on A0 to A3.</summary>
    public double[] Volts { get; } = new double[4];

    public void LosePower() => (_config, _pointer, _result, _readyAt) = (ResetConfig, 0, 0, null);

    public bool Transfer(int address, SpanByte written, SpanByte read)
    {
        if (address != 0x48)
        {
            return false;
        }

        // Until a conversion has ended, the register holds the one before, which may be another input's.
        if (Chip.Microseconds >= _readyAt)
        {
            int input = (_config >> 12) & 7;
            double volts = input >= 4 ? Volts[input - 4] : Volts[input == 0 ? 0 : input - 1] - Volts[input == 0 ? 1 : 3];
            _result = (short)Math.Clamp(Math.Round(volts / Ranges[(_config >> 9) & 7] * 32768), short.MinValue, short.MaxValue);
            _readyAt = null;
        }

        _pointer = written.Length > 0 ? written[0] : _pointer;
        if (written.Length == 3 && _pointer == 1 && _readyAt == null)
        {
            _config = (written[1] << 8) | written[2];
            _readyAt = (_config & 0x8100) == 0x8100 ? Chip.Microseconds + (long)(1e6 / (0.9 * Rates[(_config >> 5) & 7])) : null;
        }

        for (int i = 0; i < read.Length; i++)
        {
            read[i] = (byte)((_pointer == 0 ? _result : _config) >> (i == 0 ? 8 : 0));
        }

        return true;
    }
}
