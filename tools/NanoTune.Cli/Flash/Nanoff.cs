using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Flash;

/// <summary>nanoFramework's flasher, as a program to run.</summary>
/// <param name="launcher">The program, and the arguments that come before nanoff's own.</param>
internal sealed partial class Nanoff(params string[] launcher)
{
    /// <summary>The version whose source this follows. Version 3 has another syntax.</summary>
    public const string Version = "2.5.162";

    /// <summary>The runtimes that the image's packages match.</summary>
    public const string RuntimeLine = "1.17";

    private const string Install = $"Install it with 'dotnet tool update --global nanoff --version {Version} --allow-downgrade'.";

    /// <summary>The installed one if its version will do, or else the right version, which the .NET SDK fetches.</summary>
    /// <exception cref="CommandException">Neither starts.</exception>
    public static async Task<Nanoff> FindAsync(string installed, string? dotnet, CancellationToken stop)
    {
        var own = new Nanoff(installed);
        Version? version = await own.GetVersionAsync(stop);
        if (Suits(version))
        {
            return own;
        }

        if (dotnet is not null
            && new Nanoff(dotnet, "tool", "exec", $"nanoff@{Version}", "--yes", "--allow-roll-forward", "--") is var fetched
            && Suits(await fetched.GetVersionAsync(stop)))
        {
            return fetched;
        }

        string found = version is null ? $"'{installed}' was not found" : $"'{installed}' is version {version}";
        found += dotnet is null ? "" : ", and NuGet did not supply it";
        throw CommandException.Failed($"Flashing needs nanoff {Version} or a later 2.x, but {found}. {Install}");
    }

    public static string[] Identify(string port) => ["--platform", "esp32", "--serialport", port, "--devicedetails"];

    public static string[] ListRuntimes() => ["--listtargets", "--platform", "esp32"];

    // At its normal verbosity it moves the cursor between backing the settings up and writing, which throws when its output is a pipe.
    public static string[] InstallRuntime(string port, string target, string? version) =>
    [
        "--target", target, "--serialport", port, "--update", "--verbosity", "minimal",
        .. version is null ? [] : new[] { "--fwversion", version },
    ];

    // Through the bootloader, since the console has the debugger's port. Together with --update it would ignore the address.
    public static string[] Deploy(string port, string target, string image) =>
        ["--target", target, "--serialport", port, "--deploy", "--image", image, "--address", FirmwareImage.Address];

    /// <summary>The versions of a target in the answer to <see cref="ListRuntimes"/>, which holds only the last month's.</summary>
    public static Version[] ReadRuntimes(string list, string target) =>
    [
        .. list.Split('\n').Select(line => line.Trim()).SkipWhile(line => line != target).Skip(1)
            .TakeWhile(line => line is [>= '0' and <= '9', ..])
            .Select(line => System.Version.TryParse(line, out Version? version) ? version : null).OfType<Version>(),
    ];

    /// <summary>Runs it, passing on the percentages that it prints, and gives its output.</summary>
    /// <exception cref="CommandException">It failed.</exception>
    public async Task<string> RunAsync(string[] arguments, Action<double> progress, CancellationToken stop)
    {
        (int exitCode, string output) = await StartAsync([.. arguments, "--suppressnanoffversioncheck"], progress, stop);
        return exitCode == 0 ? output : throw CommandException.Failed(Explain(output));
    }

    private static bool Suits(Version? version) => version is { Major: 2 } && version >= System.Version.Parse(Version);

    // Outside Windows an exit code keeps only its last eight bits, so the error's number is taken from the text.
    private static string Explain(string output)
    {
        Match error = ErrorLine().Match(output);
        string remedy = error.Groups["code"].Value switch
        {
            "4005" or "6000" or "6002" =>
                "The port is busy or has gone. Close any terminal, dashboard or IDE that has it open, and check the cable.",
            "4000" or "4003" or "4004" =>
                "The board does not answer. Try again, holding BOOT as each step starts; use a short data cable, and no hub.",
            "9005" or "9007" => "The runtime could not be downloaded. Check the network, and any version given with --runtime.",
            _ => "nanoff failed.",
        };
        return $"{remedy} nanoff said: {(error.Success ? error.Value.Trim() : output.Trim().Split('\n')[^1])}";
    }

    private static async Task<string> ReadAsync(StreamReader stream, Action<double> progress, CancellationToken stop)
    {
        var output = new StringBuilder();
        while (await stream.ReadLineAsync(stop) is { } line)
        {
            if (Percentage().Match(line) is { Success: true } written)
            {
                progress(double.Parse(written.Groups[1].Value, null));
            }
            else
            {
                output.Append(line).Append('\n');
            }
        }

        return output.ToString();
    }

    [GeneratedRegex(@"\bE(?<code>\d{4})\b.*")]
    private static partial Regex ErrorLine();

    [GeneratedRegex(@"^Writing at .*\] +(\d+)[.,]\d%")]
    private static partial Regex Percentage();

    [GeneratedRegex(@"^(?:nanoff |.*Firmware Flasher v)(\d+\.\d+\.\d+)", RegexOptions.Multiline)]
    private static partial Regex VersionLine();

    private async Task<Version?> GetVersionAsync(CancellationToken stop)
    {
        try
        {
            (_, string output) = await StartAsync(["--version"], _ => { }, stop);
            return System.Version.TryParse(VersionLine().Match(output).Groups[1].Value, out Version? version) ? version : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    private async Task<(int ExitCode, string Output)> StartAsync(string[] arguments, Action<double> progress, CancellationToken stop)
    {
        var start = new ProcessStartInfo(launcher[0], [.. launcher[1..], .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // It is built for .NET 8, and unless told so does not start on a later one.
            Environment = { ["DOTNET_ROLL_FORWARD"] = "Major" },
        };
        using Process process = Process.Start(start) ?? throw new Win32Exception();
        try
        {
            string[] output = await Task.WhenAll(
                ReadAsync(process.StandardOutput, progress, stop), process.StandardError.ReadToEndAsync(stop));
            await process.WaitForExitAsync(stop);
            return (process.ExitCode, string.Concat(output));
        }
        catch (OperationCanceledException)
        {
            process.Kill(entireProcessTree: true);
            throw;
        }
    }
}
