using System.CommandLine;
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
        var command = new Command("bench", "Score the methods on the 133 plants of the test batch, or on random plants.") { _method, _random, _only, _settings, _noise, _seed };
        var output = new OutputOptions(command, terminal);
        command.SetAction(parsed =>
        {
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

    private static BenchScore Score(string method, BenchRig[] rigs, ProgressContext progress)
    {
        ProgressTask bar = progress.AddTask(method, maxValue: rigs.Length);
        var runs = new BenchRun[rigs.Length];
        try
        {
            Parallel.For(0, rigs.Length, i =>
            {
                runs[i] = new BenchRun(rigs[i], method);
                bar.Increment(1);
            });
        }
        catch (AggregateException failures) when (failures.InnerException is CommandException refusal)
        {
            throw refusal;
        }

        return new BenchScore(method, runs);
    }

    private BenchRig[] Rigs(ParseResult parsed)
    {
        int count = parsed.GetValue(_random);
        int seed = parsed.GetValue(_seed);
        string prefix = parsed.GetValue(_only) ?? "";
        double noise = parsed.GetValue(_noise) ?? (count > 0 ? RandomPlants.Noise : Batch.Noise);
        Assignment[] settings = [.. (parsed.GetValue(_settings) ?? []).Select(Assignment.Parse)];
        IReadOnlyList<BatchPlant> plants = count > 0 ? RandomPlants.Draw(count, seed) : Batch.Plants;
        BenchRig[] rigs = [.. BenchRig.For(plants, noise, settings, seed).Where(rig => rig.Plant.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))];
        return rigs.Length > 0 ? rigs : throw CommandException.WrongUsage($"No plant's name starts with '{prefix}'. They run from {plants[0].Name} to {plants[^1].Name}.");
    }
}
