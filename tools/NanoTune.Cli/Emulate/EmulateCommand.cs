using System.CommandLine;
using System.Diagnostics;
using System.IO.Ports;
using System.Text;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;

namespace NanoTune.Cli.Emulate;

/// <summary><c>nanotune emulate</c>: the virtual rig in real time, on serial ports.</summary>
internal sealed class EmulateCommand : ICliCommand
{
    private const int ConsoleBaud = 115200;

    // After a longer stall, such as a laptop's sleep, the lost time is not made up.
    private const double MostSecondsAtOnce = 1;

    private readonly Option<string> _console = new("--console") { Description = "The serial port for the console. With no port at all, the console is this terminal.", HelpName = "PORT" };
    private readonly Option<string> _modbus = new("--modbus") { Description = "The serial port for Modbus RTU.", HelpName = "PORT" };
    private readonly Option<string> _parity = Options.Choice("--parity", "The Modbus parity, instead of the modbus.parity setting.", ["none", "even", "odd"], "even");
    private readonly Option<double> _speed = Options.Number("--speed", "How many times faster than real time to run.", "a number from 0.01 to 1000", value => value is >= 0.01 and <= 1000, 1);
    private readonly Option<string?> _storage = FileStorage.Option();

    public Command Create(Terminal terminal)
    {
        var command = new Command("emulate", "Run the firmware and a software plant in real time on serial ports, as a device would be.");
        var rig = new RigOptions(command);
        Array.ForEach<Option>([_console, _modbus, _parity, _speed, _storage], command.Add);
        command.SetAction((parsed, stop) => RunAsync(parsed, rig.Read(parsed), terminal, stop));
        return command;
    }

    private static void KeepPace(VirtualRig rig, double speed, CancellationToken stop)
    {
        const double Microsecond = 1e-6;
        double due = rig.Time;
        for (long last = Stopwatch.GetTimestamp(); !stop.WaitHandle.WaitOne(2);)
        {
            long now = Stopwatch.GetTimestamp();
            due += speed * Math.Min(Stopwatch.GetElapsedTime(last, now).TotalSeconds, MostSecondsAtOnce);
            last = now;
            while (due - rig.Time > Microsecond)
            {
                rig.Advance((int)Math.Min(VirtualDevice.MicrosecondsPerSlice, (due - rig.Time) / Microsecond));
            }
        }
    }

    // Reading a terminal cannot be cancelled, so this runs in the background and is never awaited.
    private static async Task TypeAsync(Terminal terminal, BufferedLink link, CancellationToken stop)
    {
        while (terminal.Input.ReadLine() is { } line)
        {
            await link.DeliverAsync(Encoding.UTF8.GetBytes(line + "\n"), stop);
        }
    }

    private static async Task ShowAsync(Terminal terminal, BufferedLink link, CancellationToken stop)
    {
        while (true)
        {
            terminal.Output.Write(Encoding.UTF8.GetString(await link.CollectAsync(stop)));
        }
    }

    private async Task<int> RunAsync(ParseResult parsed, RigSetup setup, Terminal terminal, CancellationToken stop)
    {
        (string? consolePort, string? modbusPort) = (parsed.GetValue(_console), parsed.GetValue(_modbus));
        if (consolePort is not null && consolePort == modbusPort)
        {
            throw CommandException.WrongUsage("--console and --modbus need a port each.");
        }

        (BufferedLink console, BufferedLink modbus) = (new(), new());
        setup = parsed.GetResult(_parity) is { Implicit: false } ? setup.With(new Assignment("modbus.parity", parsed.GetRequiredValue(_parity))) : setup;
        VirtualRig rig = setup.CreateRig(console, modbus, FileStorage.Open(parsed.GetValue(_storage)));
        (int baud, string parity) = ((int)rig.Get("modbus.baud"), rig.Command("get modbus.parity"));
        using SerialCable? consoleCable =
            consolePort is null ? null : new SerialCable(consolePort, ConsoleBaud, Parity.None, StopBits.One, console);

        // A Modbus character always has 11 bits.
        (Parity bit, StopBits stopBits) = (Enum.Parse<Parity>(parity, ignoreCase: true), parity == "none" ? StopBits.Two : StopBits.One);
        using SerialCable? modbusCable = modbusPort is null ? null : new SerialCable(modbusPort, baud, bit, stopBits, modbus);

        List<Task> carriers = [.. new[] { consoleCable, modbusCable }.OfType<SerialCable>().Select(cable => Task.Run(() => cable.CarryAsync(stop), stop))];
        string[] links =
        [
            .. consolePort is null ? [] : new[] { $"console on {consolePort} at {ConsoleBaud} baud" },
            .. modbusPort is null ? [] : new[] { $"Modbus unit {rig.Get("modbus.unit")} on {modbusPort} at {baud} baud, parity {parity}" },
        ];
        terminal.Output.WriteLine($"Emulating {setup.Plant.Name}: {string.Join("; ", links.DefaultIfEmpty("type help for the console's commands"))}. Ctrl+C stops it.");
        if (links.Length == 0)
        {
            _ = Task.Run(() => TypeAsync(terminal, console, stop), stop);
            carriers.Add(ShowAsync(terminal, console, stop));
        }

        await Task.Factory.StartNew(() => KeepPace(rig, parsed.GetValue(_speed), stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        await Task.WhenAll(carriers).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitCode.Done;
    }
}
