using System.CommandLine;
using NanoTune.Cli.Bench.Rigs;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using Spectre.Console;

namespace NanoTune.Cli.Bench;

/// <summary><c>nanotune bench</c>: many plants through the whole firmware.</summary>
internal sealed class BenchCommand : ICliCommand
{
    private const string AllMethods = "all";

    private readonly Option<string> _method = Options.Choice("--method", "The method to score.", [AllMethods, .. Methods.Names], AllMethods);
    private readonly Option<int> _random = Options.Whole("--random", "Draw this many random plants instead of running the batch.", 0, 10_000, 0);
    private readonly Option<string> _only = new("--only") { Description = "Run only the plants whose names start with this, such as P4.", HelpName = "PREFIX" };
    private readonly Option<string[]> _settings = RigOptions.Settings();
    private readonly Option<double?> _noise = RigOptions.Noise($"The noise in percent of span (standard deviation): by default {Batch.Noise}, or {RandomPlants.Noise} on random plants.");
    private readonly Option<int> _seed = RigOptions.Seed("Picks the noise and the random plants.");

    public Command Create(Terminal terminal)
    {
        var command = new Command("bench", "Score the methods on the 133 plants of the test batch, on random plants, or on physical rigs.")
        {
            _method, _random, _only, _settings, _noise, _seed,
        };
        var series = new RigsBench(command);
        var output = new OutputOptions(command, terminal);
        command.SetAction(parsed =>
        {
            if (series.IsWanted(parsed, parsed.GetValue(_random)))
            {
                return RunSeries(parsed, series, output);
            }

            IAnsiConsole console = output.Console(parsed);
            BenchRig[] rigs = Rigs(parsed);
            IReadOnlyList<string> methods = parsed.GetRequiredValue(_method) is var method && method == AllMethods ? Methods.Names : [method];
            BenchScore[] scores = console.Progress().AutoClear(true).Start(progress => methods.Select(name => Score(name, rigs, progress)).ToArray());

            string source = parsed.GetValue(_random) > 0 ? "random plants" : "plants of the batch";
            var result = new BenchOutput($"{rigs.Length} {source}, noise {rigs[0].Setup.Plant.Noise} %, seed {parsed.GetValue(_seed)}", scores);
            result.Summary().WriteTo(console);
            output.Finish(parsed, result.Report, result.Json);
            return ExitCode.Done;
        });
        return command;
    }

    private static BenchScore Score(string method, BenchRig[] rigs, ProgressContext progress) =>
        new(method, InParallel.Run(rigs, progress.AddTask(method), rig => new BenchRun(rig, method)));

    private Assignment[] Settings(ParseResult parsed) => [.. (parsed.GetValue(_settings) ?? []).Select(Assignment.Parse)];

    private int RunSeries(ParseResult parsed, RigsBench series, OutputOptions output)
    {
        string method = parsed.GetResult(_method) is { Implicit: false } ? parsed.GetRequiredValue(_method) : Methods.Names[0];
        (Assignment[] settings, double? noise) = (Settings(parsed), parsed.GetValue(_noise));
        RigSetup SetUp(DrawnRig rig)
        {
            RigSetup setup = rig.Setup(settings);
            return setup with { Plant = setup.Plant with { Noise = noise ?? setup.Plant.Noise } };
        }

        return method == AllMethods
            ? throw CommandException.WrongUsage("--rigs and --safety score one method at a time.")
            : series.Run(parsed, output, method, parsed.GetValue(_seed), parsed.GetValue(_only) ?? "", SetUp);
    }

    private BenchRig[] Rigs(ParseResult parsed)
    {
        int count = parsed.GetValue(_random);
        int seed = parsed.GetValue(_seed);
        string prefix = parsed.GetValue(_only) ?? "";
        double noise = parsed.GetValue(_noise) ?? (count > 0 ? RandomPlants.Noise : Batch.Noise);
        IReadOnlyList<BatchPlant> plants = count > 0 ? RandomPlants.Draw(count, seed) : Batch.Plants;
        BenchRig[] rigs = [.. BenchRig.For(plants, noise, Settings(parsed), seed)
            .Where(rig => rig.Plant.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))];
        return rigs.Length > 0 ? rigs : throw CommandException.WrongUsage($"No plant's name starts with '{prefix}'. They run from {plants[0].Name} to {plants[^1].Name}.");
    }
}
