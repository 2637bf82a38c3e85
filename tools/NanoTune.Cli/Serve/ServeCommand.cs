using System.CommandLine;
using Microsoft.AspNetCore.Builder;
using NanoTune.Cli.Flash;
using NanoTune.Cli.Serve.Links;
using NanoTune.Cli.Serve.Web;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;

namespace NanoTune.Cli.Serve;

/// <summary><c>nanotune serve</c>: the dashboard, for a device on a serial port or for a virtual rig.</summary>
internal sealed class ServeCommand : ICliCommand
{
    private readonly Option<string> _port = new("--port")
    {
        Description = "The serial port of a board's console. With neither this nor --plant, the only USB serial port is taken.",
        HelpName = "PORT",
    };

    private readonly Option<int> _httpPort = Options.Whole(
        "--http-port", "The port of the page; 0 takes any free one, as does a default that is in use.", 0, ushort.MaxValue, DashboardServer.UsualPort);

    private readonly Option<double> _speed = Options.Number(
        "--speed", "How many times faster than real time the virtual rig starts.", $"a number from {VirtualBench.LowestSpeed} to {VirtualBench.HighestSpeed}", VirtualBench.IsSpeed, 1);

    private readonly Option<string> _logs = new("--logs") { Description = "The folder for recordings.", HelpName = "DIR", DefaultValueFactory = _ => "." };

    public Command Create(Terminal terminal)
    {
        var command = new Command("serve", "Watch and tune a device, or a virtual rig, in the browser.");
        var rig = new RigOptions(command, plantRequired: false);
        command.Add(_speed);
        Option[] rigOnly = [.. command.Options];
        Array.ForEach<Option>([_port, _httpPort, _logs], command.Add);
        command.SetAction(async (parsed, stop) =>
        {
            if (!Directory.Exists(parsed.GetValue(_logs)))
            {
                throw CommandException.WrongUsage($"--logs: the folder '{parsed.GetValue(_logs)}' does not exist.");
            }

            if (parsed.GetValue(_port) is not null || !IsGiven(parsed, rig.Plant))
            {
                return rigOnly.FirstOrDefault(option => IsGiven(parsed, option)) is { } stray
                    ? throw CommandException.WrongUsage($"{stray.Name} is for a virtual rig, so it needs --plant, and no --port.")
                    : await ServeDeviceAsync(parsed, parsed.GetValue(_port) ?? PortChoice.Only(SerialPorts.Likely()), terminal, stop);
            }

            RigSetup setup = rig.Read(parsed);
            var bench = new VirtualBench(setup.CreateRig(), parsed.GetValue(_speed), setup.Plant.Name);
            string scale = setup.Plant.GainScale == 1 ? "" : $", its gain multiplied by {setup.Plant.GainScale:g3}";
            return await ServeAsync(parsed, $"virtual rig {setup.Plant.Name}{scale}", bench.Connect, bench, terminal, stop);
        });
        return command;
    }

    private static bool IsGiven(ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    private async Task<int> ServeDeviceAsync(ParseResult parsed, string port, Terminal terminal, CancellationToken stop)
    {
        // A port that is missing from the start is more likely mistyped than unplugged.
        await new SerialLine(port).DisposeAsync();
        return await ServeAsync(parsed, $"device on {port}", () => new SerialLine(port), null, terminal, stop);
    }

    private async Task<int> ServeAsync(ParseResult parsed, string source, Func<IConsoleLine> connect, VirtualBench? bench, Terminal terminal, CancellationToken stop)
    {
        using var monitor = new DeviceMonitor(connect, Path.GetFullPath(parsed.GetRequiredValue(_logs)));
        await using WebApplication server = await DashboardServer.StartAsync(new DashboardApi(source, monitor, bench), IsGiven(parsed, _httpPort) ? parsed.GetValue(_httpPort) : null);
        using var running = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task[] jobs = [monitor.RunAsync(running.Token), .. bench is null ? [] : new[] { bench.RunAsync(running.Token) }];
        terminal.Output.WriteLine($"The dashboard for the {source} is at {server.Urls.Single()}/  Ctrl+C stops it.");
        await Task.WhenAny(jobs);
        await running.CancelAsync();
        await server.StopAsync(CancellationToken.None);
        await Task.WhenAll(jobs);
        return ExitCode.Done;
    }
}
