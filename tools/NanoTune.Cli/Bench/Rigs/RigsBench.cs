using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using Spectre.Console;

namespace NanoTune.Cli.Bench.Rigs;

/// <summary><c>bench --rigs</c> and <c>bench --safety</c>: one method on a series of rigs, each from cold.</summary>
internal sealed class RigsBench
{
    private readonly Option<int> _rigs =
        Options.Whole("--rigs", "Draw this many physical rigs, and tune each from cold.", 0, DrawnRig.Most, 0);
    private readonly Option<int> _safety = Options.Whole(
        "--safety", "Tune this many random rigs and linear plants, and count the unstable or ringing loops applied.", 0, DrawnRig.Most, 0);

    private readonly Option<string?> _trace = TraceFile.Option();
    private readonly Option<string?> _baseline =
        new("--baseline") { Description = "With --rigs: compare kp/ti with this --json output of an earlier run.", HelpName = "FILE" };

    /// <summary>Adds the options to <paramref name="command"/>.</summary>
    public RigsBench(Command command)
    {
        foreach (Option option in (Option[])[_rigs, _safety, _trace, _baseline])
        {
            command.Add(option);
        }
    }

    /// <summary>Whether the command line asks for either series.</summary>
    /// <exception cref="CommandException">Its options contradict each other.</exception>
    public bool IsWanted(ParseResult parsed, int randomPlants)
    {
        if (new[] { randomPlants, parsed.GetValue(_rigs), parsed.GetValue(_safety) }.Count(count => count > 0) > 1)
        {
            throw CommandException.WrongUsage("Give only one of --random, --rigs and --safety.");
        }

        bool isWanted = parsed.GetValue(_rigs) + parsed.GetValue(_safety) > 0;
        return (isWanted || parsed.GetValue(_trace) is null) && (parsed.GetValue(_rigs) > 0 || parsed.GetValue(_baseline) is null)
            ? isWanted
            : throw CommandException.WrongUsage("--baseline needs --rigs, and --trace needs --rigs or --safety.");
    }

    /// <summary>Gives the exit code, which for a safety run tells whether any unstable or ringing loop was applied.</summary>
    public int Run(ParseResult parsed, OutputOptions output, string method, int seed, string prefix, Func<DrawnRig, RigSetup> setUp)
    {
        bool isSafetyRun = parsed.GetValue(_safety) > 0;
        DrawnRig[] series =
            [.. isSafetyRun ? DrawnRig.Mixed(parsed.GetValue(_safety), seed) : DrawnRig.Physical(parsed.GetValue(_rigs), seed)];
        DrawnRig[] rigs = series.Where(rig => rig.Name == prefix).ToArray() is [var named]
            ? [named]
            : [.. series.Where(rig => rig.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))];
        if (rigs.Length == 0 || (rigs.Length > 1 && parsed.GetValue(_trace) is not null))
        {
            string problem = rigs.Length == 0 ? $"No rig's name starts with '{prefix}'." : "--trace follows one rig.";
            throw CommandException.WrongUsage($"{problem} Name one with --only, such as --only {series[0].Name}.");
        }

        Dictionary<string, double> baseline = ReadBaseline(parsed.GetValue(_baseline));
        using TraceFile? trace = TraceFile.Open(parsed.GetValue(_trace));
        IAnsiConsole console = output.Console(parsed);
        RigScore[] scores = console.Progress().AutoClear(true).Start(progress => InParallel.Run(
            rigs,
            progress.AddTask(method),
            rig => RigRun.Score(rig, setUp(rig).WithMethod(method), isSafetyRun ? 0 : RigRun.WatchedSeconds, trace)));

        string source = isSafetyRun ? "random tunes, judged on the sampled loop" : "physical rigs from cold";
        var result = new RigsOutput($"{method}: {rigs.Length} {source}, seed {seed}", scores, isSafetyRun, baseline);
        foreach (TextTable table in result.Tables())
        {
            table.WriteTo(console);
        }

        output.Finish(parsed, result.Report, result.Json);
        return isSafetyRun && scores.Any(score => score.IsUnstable || score.IsRinging) ? ExitCode.Failed : ExitCode.Done;
    }

    private static Dictionary<string, double> ReadBaseline(string? path)
    {
        try
        {
            return path is null ? [] : (JsonNode.Parse(File.ReadAllText(path))?["runs"] ?? throw new JsonException("It lists no runs."))
                .AsArray()
                .Where(run => run?["plant"] is not null && run["kp"] is not null && (double?)run["ti"] > 0)
                .ToDictionary(run => (string)run!["plant"]!, run => (double)run!["kp"]! / (double)run["ti"]!);
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or JsonException or InvalidOperationException or ArgumentException)
        {
            throw CommandException.WrongUsage(
                $"--baseline needs the output of bench --rigs --json, and '{path}' is not that. {failure.Message}");
        }
    }
}
