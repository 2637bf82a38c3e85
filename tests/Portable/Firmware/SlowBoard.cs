using System;
using NanoTune.Firmware;

namespace NanoTune.Tests.Firmware;

/// <summary>A board on which everything takes time, whose drivers can fail, and whose console is flooded by a host that may not listen.</summary>
public sealed class SlowBoard : IBoard, ISerialLink, IStorage
{
    private int _floodAt;

    public string Name => "slow";

    public int LoopCount => 2;

    public string[] Presets => new[] { "set 1.kp 2" };

    public int Microseconds { get; set; }

    public bool IsButtonDown => false;

    public bool IsStopDemanded => false;

    public ISerialLink ConsoleLink => this;

    public ISerialLink ModbusLink => null;

    public IStorage Storage => this;

    public int ReadTime { get; set; } = 500;

    public string Flood { get; set; }

    public bool HostListens { get; set; } = true;

    public bool ReadThrows { get; set; }

    public bool FirstOutputThrows { get; set; }

    public int[] Outputs { get; } = new int[2];

    public int Scans { get; private set; }

    public int LastScanAt { get; private set; }

    public int KeepAlives { get; private set; }

    public int BytesSent { get; private set; }

    /// <summary>Polls as a board's main loop does, sleeping in steps of 10 ms.</summary>
    public void Run(Device device, double seconds)
    {
        for (int end = Microseconds + (int)(seconds * 1e6); end - Microseconds > 0;)
        {
            if (!device.Poll())
            {
                Microseconds += device.MicrosecondsToNextScan < 10_000 ? device.MicrosecondsToNextScan + 7 : 10_000;
            }
        }
    }

    public int ReadInput(int channel)
    {
        if (channel == 0)
        {
            Scans++;
            LastScanAt = Microseconds;
        }

        Microseconds += ReadTime;
        return ReadThrows ? throw new InvalidOperationException("ADC broke") : 50 * Signal.Percent;
    }

    public void WriteOutput(int channel, int signal) =>
        Outputs[channel] = FirstOutputThrows && channel == 0 ? throw new InvalidOperationException("PWM broke") : signal;

    public void WriteLed(bool lit) => Microseconds += 10;

    public void WriteKeepAlive(bool level) => KeepAlives++;

    public int Read(byte[] buffer, int offset, int count)
    {
        for (int i = 0; Flood != null && i < count; i++)
        {
            buffer[offset + i] = (byte)Flood[_floodAt++ % Flood.Length];
        }

        Microseconds += Flood == null ? 0 : 15_000;
        return Flood == null ? 0 : count;
    }

    public int Write(byte[] buffer, int offset, int count)
    {
        Microseconds += HostListens ? 8_000 : 0;
        BytesSent += HostListens ? count : 0;
        return HostListens ? count : 0;
    }

    public byte[] Read(int slot) => null;

    public void Write(int slot, byte[] contents, int count) => Microseconds += 400_000;
}
