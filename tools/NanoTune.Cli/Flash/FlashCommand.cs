using System.CommandLine;
using NanoTune.Cli.Shell;
using Spectre.Console;

namespace NanoTune.Cli.Flash;

/// <summary><c>nanotune flash</c>: puts the runtime and the firmware on a board, and checks that it then answers.</summary>
internal sealed class FlashCommand : ICliCommand
{
    private const string PumpWarning = "Cut the supply of every pump, valve and heater first: the board's pins float while it is flashed.";

    private readonly Option<string> _port =
        new("--port") { Description = "The board's USB port. Without it, the ports are listed.", HelpName = "PORT" };

    private readonly Option<string> _image = new("--image")
    {
        Description = $"The firmware. By default {FirmwareImage.FileName}, from this folder or the one that the build puts it in.",
        HelpName = "FILE",
    };

    private readonly Option<string> _runtime = new("--runtime")
    {
        Description = $"The runtime's full version, or 'keep' for the board's own. By default the newest {Nanoff.RuntimeLine}.",
        HelpName = "VERSION",
    };

    private readonly Option<string> _console =
        new("--console") { Description = "The console adapter's port, if the board has one.", HelpName = "PORT" };

    private readonly Option<string> _nanoff =
        new("--nanoff") { Description = "The nanoff to run, if it is not on the path.", HelpName = "FILE" };

    private readonly Option<double> _wait = Options.Number(
        "--wait", "The seconds that the board has to answer afterwards.", "a number from 1 to 600", value => value is >= 1 and <= 600, 30);

    private readonly Option<bool> _yes = new("--yes") { Description = "Do not wait for Enter after the warning." };
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Print what would be run, and touch nothing." };

    public Command Create(Terminal terminal)
    {
        var command = new Command("flash", "Put the runtime and the firmware on an ESP32 DevKit, over its USB cable.")
        {
            _port, _image, _runtime, _console, _nanoff, _wait, _yes, _dryRun,
        };
        command.SetAction((parsed, stop) => RunAsync(parsed, terminal, stop));
        return command;
    }

    private static async Task<string> StepAsync(Terminal terminal, string title, Nanoff nanoff, string[] arguments, CancellationToken stop)
    {
        terminal.Output.WriteLine(title);
        if (!terminal.Rich.Profile.Capabilities.Interactive)
        {
            const int Step = 25;
            int shown = 0;
            return await nanoff.RunAsync(arguments, percent =>
            {
                for (; shown + Step <= percent; shown += Step)
                {
                    terminal.Output.WriteLine($"  {shown + Step} %");
                }
            }, stop);
        }

        Progress display = terminal.Rich.Progress().AutoClear(true).Columns(new ProgressBarColumn(), new ElapsedTimeColumn());
        return await display.StartAsync(context =>
        {
            ProgressTask bar = context.AddTask(title).IsIndeterminate();
            return nanoff.RunAsync(arguments, percent => bar.IsIndeterminate(false).Value = percent, stop);
        });
    }

    // nanoff by itself takes the newest runtime, which one day will be a version 2 that loads nothing built for version 1.
    private static async Task<string?> ChooseRuntimeAsync(Terminal terminal, Nanoff nanoff, string target, CancellationToken stop)
    {
        Version[] listed = Nanoff.ReadRuntimes(await nanoff.RunAsync(Nanoff.ListRuntimes(), _ => { }, stop), target);
        if (listed.Where(version => version.ToString(2) == Nanoff.RuntimeLine).Max() is { } matching)
        {
            return matching.ToString();
        }

        string remedy = $"name a {Nanoff.RuntimeLine} version with --runtime; cloudsmith.io/~net-nanoframework lists them.";
        Version? nearest = listed.Where(version => version.Major == 1).Max();
        if (nearest is null && listed.Length > 0)
        {
            throw CommandException.Failed(
                $"The newest runtime, {listed.Max()}, cannot load this firmware, so nothing was written. To go on, {remedy}");
        }

        terminal.Rich.WriteWarning(
            $"No recent runtime is a {Nanoff.RuntimeLine}, so the newest is used. If the board stays silent, {remedy}");
        return nearest?.ToString();
    }

    private static void Rehearse(Terminal terminal, string port, string image, string? runtime)
    {
        string[][] installing =
        [
            .. runtime is null ? new[] { Nanoff.ListRuntimes() } : [],
            Nanoff.InstallRuntime(port, Chip.UsualTarget, runtime ?? $"{Nanoff.RuntimeLine}.x.x"),
        ];
        string[][] calls = [Nanoff.Identify(port), .. runtime == "keep" ? [] : installing, Nanoff.Deploy(port, Chip.UsualTarget, image)];
        terminal.Output.WriteLine($"Nothing is written. With nanoff {Nanoff.Version}, flashing would run:");
        foreach (string[] call in calls)
        {
            terminal.Output.WriteLine($"  nanoff {string.Join(' ', call.Select(word => word.Contains(' ') ? $"\"{word}\"" : word))}");
        }

        terminal.Output.WriteLine("It would then ask the board for its version.");
    }

    private static async Task WriteAsync(
        Terminal terminal, Nanoff nanoff, string port, string image, string? runtime, CancellationToken stop)
    {
        Chip chip = Chip.Read(await StepAsync(terminal, $"1/4 Identifying the chip on {port}", nanoff, Nanoff.Identify(port), stop));
        terminal.Output.WriteLine($"  {chip.Name}, {chip.FlashMegabytes} MB");
        if (runtime == "keep")
        {
            terminal.Output.WriteLine("2/4 Keeping the board's runtime");
        }
        else
        {
            runtime ??= await ChooseRuntimeAsync(terminal, nanoff, chip.Target, stop);
            string title = $"2/4 Installing the runtime {chip.Target} {runtime}".TrimEnd() + ", which takes a minute or two";
            await StepAsync(terminal, title, nanoff, Nanoff.InstallRuntime(port, chip.Target, runtime), stop);
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("nanotune-");
        try
        {
            string padded = Path.Combine(folder.FullName, FirmwareImage.FileName);
            FirmwareImage.CopyPadded(image, padded);
            await StepAsync(terminal, $"3/4 Writing {image}", nanoff, Nanoff.Deploy(port, chip.Target, padded), stop);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    // nanoff reports success for an image that cannot load, so only the firmware's own word counts.
    private static async Task ConfirmAsync(Terminal terminal, string port, double seconds, CancellationToken stop)
    {
        terminal.Output.WriteLine($"4/4 Asking the board for its version on {port}");
        string reply = await BoardCheck.AskVersionAsync(port, TimeSpan.FromSeconds(seconds), stop) ?? throw CommandException.Failed(
            $"The image was written, but the board does not answer on {port}. Press EN, and try 'nanotune serve --port {port}'. "
            + "If a console adapter is wired, name its port with --console. If the LED flickers, the firmware cannot start, and says why "
            + "at 921600 baud. If not, the runtime probably does not match the image: flash again with another --runtime.");

        // Only the first release lacks the command.
        string version = reply.StartsWith("ok ", StringComparison.Ordinal) ? reply["ok ".Length..] : "NanoTune 1.0.0";
        terminal.Output.WriteLine($"The board runs {version}. For the dashboard: nanotune serve --port {port}");
    }

    private async Task<int> RunAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        string port = parsed.GetValue(_port)
            ?? throw CommandException.WrongUsage($"Name the board's port with --port. {BoardCheck.ListPorts()}");
        string image = parsed.GetValue(_image) ?? FirmwareImage.Find();
        string? runtime = parsed.GetValue(_runtime);
        if (runtime is not (null or "keep") && !(Version.TryParse(runtime, out Version? version) && version.Revision >= 0))
        {
            throw CommandException.WrongUsage(
                $"--runtime must be 'keep' or four numbers, as in {Nanoff.RuntimeLine}.0.100, not '{runtime}'.");
        }

        string? flaw = FirmwareImage.Check(image);
        if (parsed.GetValue(_dryRun))
        {
            Array.ForEach([.. flaw is null ? [] : new[] { flaw }, PumpWarning], terminal.Rich.WriteWarning);
            Rehearse(terminal, port, image, runtime);
            return ExitCode.Done;
        }

        if (flaw is not null)
        {
            throw CommandException.Failed(flaw);
        }

        await BoardCheck.CheckPortAsync(port);
        string? named = parsed.GetValue(_nanoff);
        Nanoff nanoff = await Nanoff.FindAsync(named ?? "nanoff", named is null ? "dotnet" : null, stop);
        terminal.Rich.WriteWarning(PumpWarning);
        if (terminal.Rich.Profile.Capabilities.Interactive && !Console.IsInputRedirected && !parsed.GetValue(_yes))
        {
            terminal.Output.Write("Press Enter when that is done, or Ctrl+C to stop. ");
            await Task.Run(terminal.Input.ReadLine).WaitAsync(stop);
        }

        await WriteAsync(terminal, nanoff, port, image, runtime, stop);
        await ConfirmAsync(terminal, parsed.GetValue(_console) ?? port, parsed.GetValue(_wait), stop);
        return ExitCode.Done;
    }
}
