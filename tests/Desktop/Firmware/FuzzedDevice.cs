using NanoTune.Boards.Virtual;
using NanoTune.Firmware;

namespace NanoTune.Tests.Desktop.Firmware;

/// <summary>A device under random treatment, with the checks that must hold whatever it is sent.</summary>
internal sealed class FuzzedDevice
{
    private const int Loops = 2;

    private static readonly Setting[] Settings = [.. Enumerable.Range(0, SettingsTable.Count).Select(SettingsTable.At)];
    private static readonly string[] Values = ["0", "1", "-1", "0.001", "0.5", "2", "20", "50", "99", "100", "101", "1e6", "1e-9", "1e308", "nan", "-inf", "0x1f", "1,5", "off", ""];
    private static readonly string[] Commands =
    [
        "mode 1 auto", "mode 2 auto", "mode 1 manual", "mode 2 manual", "tune 1", "tune 2", "tune all", "abort", "undo", "ack", "ack", "stop", "start", "start",
        "redesign 1", "model 2", "version", "result 1", "result 2", "status", "status json", "calibrate 1 30", "calibrate 1 70",
        "calibrate 1 clear", "defaults", "help tune", "save",
    ];

    private readonly ControlSystem _system;

    public FuzzedDevice(int seed)
    {
        Random = new Random(seed);
        Board = new VirtualBoard { ConsoleLink = Console, ModbusLink = Modbus, Storage = new MemoryStorage() };
        Device = new Device(Board);
        _system = Device.System;
    }

    public Random Random { get; }

    public MemoryLink Console { get; } = new(1 << 14);

    public MemoryLink Modbus { get; } = new();

    public VirtualBoard Board { get; }

    public Device Device { get; }

    public T Any<T>(T[] choices) => choices[Random.Next(choices.Length)];

    public Setting AnySetting() => Any(Settings);

    public string AnyLine() => Random.Next(6) switch
    {
        0 => Any(Commands),
        1 => $"get {AnySetting().Key}",
        2 => $"import {AnyAssignment('=')} {AnyAssignment('=')}",
        _ => $"set {AnyAssignment(' ')}",
    };

    public string AnyCommand() => Any(Commands);

    public byte[] Mutate(byte[] original)
    {
        List<byte> bytes = [.. original];
        for (int edits = Random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = Random.Next(bytes.Count);
            bytes.RemoveRange(at, Random.Next(2));
            bytes.InsertRange(at, Enumerable.Repeat((byte)Random.Next(256), Random.Next(300) == 0 ? 300 : Random.Next(2)));
        }

        return [.. bytes];
    }

    /// <summary>All that a refused request must leave alone. Settings are never edited in place, so their identity stands for their values.</summary>
    public (object Settings, bool Stopped, (LoopState, int, int) First, (LoopState, int, int) Second) Snapshot() =>
        (_system.Values, Device.IsStopped, Snapshot(Device.GetLoop(1)), Snapshot(Device.GetLoop(2)));

    public void ServeLinks()
    {
        while (Device.Serve())
        {
        }
    }

    public void ScanAndCheck()
    {
        Board.Microseconds += (int)(Device.Period * 1e6);
        Device.Scan();
        for (int number = 1; number <= Loops; number++)
        {
            CheckOutput(Device.GetLoop(number));
        }

        Device.Work();
        Device.Serve();
        Assert.IsNull(_system.Error, _system.Error?.ToString());
    }

    private static (LoopState, int, int) Snapshot(Loop loop) => (loop.State, loop.Setpoint, loop.CommandedOutput);

    private string AnyAssignment(char separator)
    {
        Setting setting = AnySetting();
        return setting.Key + separator + Any(setting.Choices != null && Random.Next(4) > 0 ? setting.Choices : Values);
    }

    private void CheckOutput(Loop loop)
    {
        int Limit(LoopKey key) => _system.Values.SignalOf(loop.Number, key);
        bool safe = loop.Output == Limit(LoopKey.OutputSafe);
        bool limited = loop.Output >= Limit(LoopKey.OutputMin) && loop.Output <= Limit(LoopKey.OutputMax);
        Assert.IsTrue(loop.State == LoopState.Fault || Device.IsStopped ? safe : limited || (safe && loop.State == LoopState.Manual));
        Assert.IsInRange(0, 100, Board.GetOutput(loop.Number - 1));
    }
}
