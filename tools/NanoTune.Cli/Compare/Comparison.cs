using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using NanoTune.Cli.Tune;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Compare;

/// <summary>Every method's tune of the same rig, with the same noise.</summary>
internal sealed class Comparison
{
    private readonly List<TuneOutcome> _outcomes = [];
    private readonly Dictionary<string, string> _refusals = [];
    private readonly int _loopCount;

    public Comparison(RigSetup setup)
    {
        PlantName = setup.Plant.Name;
        var untuned = new TuneRun(setup);
        Conditions = string.Join('\n', TuneText.Conditions(untuned));
        _loopCount = untuned.Rig.Plant.Channels;
        foreach (string method in _loopCount == 2 && !untuned.Rig.IsCascade() ? Methods.ForPairs : Methods.Names)
        {
            try
            {
                _outcomes.Add(new TuneOutcome(new TuneRun(setup.WithMethod(method)).ByCommand()));
            }
            catch (CommandException refusal)
            {
                // The settings may rule a method out.
                _refusals.Add(method, refusal.Message);
            }
        }
    }

    public string PlantName { get; }

    public string Conditions { get; }

    /// <summary>One for each method that could start.</summary>
    public IReadOnlyList<TuneOutcome> Outcomes => _outcomes;

    /// <summary>Why each of the other methods could not.</summary>
    public IReadOnlyDictionary<string, string> Refusals => _refusals;

    /// <summary>A table for each loop, with a column for each method.</summary>
    public IEnumerable<TextTable> Tables() => Loops().Select(Table);

    public Verdict Verdict => Verdict.Of(_outcomes);

    /// <summary>Why a method's gains are not in use.</summary>
    public IEnumerable<string> Warnings() =>
        Told(run => !run.IsApplied).Concat(_refusals.Select(refusal => $"{refusal.Key}: {refusal.Value}"));

    /// <summary>What a column of the tables leaves unsaid.</summary>
    public IEnumerable<string> Remarks() => Told(run => run.IsApplied && PredictorDesign.Of(run.Results[0]) is not null);

    /// <summary>The measurements and outputs of the methods whose gains were applied.</summary>
    public IEnumerable<Chart> Charts() => Loops().SelectMany(loop =>
        Responses("Setpoint step", loop, score => score.Setpoint).Concat(Responses("Load step", loop, score => score.Load)));

    private IEnumerable<int> Loops() => Enumerable.Range(0, _outcomes.Count == 0 ? 0 : _loopCount);

    private IEnumerable<string> Told(Func<TuneRun, bool> isNotable) =>
        _outcomes.Select(outcome => outcome.Run).Where(isNotable).Select(run => $"{run.Method}: {TuneText.Verdict(run)}");

    private IEnumerable<Chart> Responses(string title, int loop, Func<LoopScore, StepTest?> test)
    {
        (string Method, StepTest? Test)[] tests =
            [.. _outcomes.Where(outcome => outcome.Run.IsApplied).Select(outcome => (outcome.Run.Method, test(outcome.After[loop])))];
        foreach (Chart measurements in TuneCharts.Responses(_outcomes[0].Title(title, loop), loop, tests))
        {
            var outputs =
                new Chart(_outcomes[0].Title($"Output in that {title.ToLowerInvariant()}", loop), "time, s", "%") { Height = 240 };
            foreach ((string method, StepTest? step) in tests.Where(entry => entry.Test is not null))
            {
                int scans = (int)Math.Round(measurements.Right / step!.Trace.Period);
                outputs.Trend(method, [.. step.Trace.Loops[loop].Output.Take(scans)], step.Trace.Period);
            }

            yield return measurements;
            yield return outputs;
        }
    }

    private TextTable Table(int loop)
    {
        var table = new TextTable(_outcomes[0].Title("On the true plant", loop), ["", .. _outcomes.Select(outcome => outcome.Run.Method)]);
        void Row(string name, Func<TuneOutcome, string> cell) => table.Add([name, .. _outcomes.Select(cell)]);
        void RowIfTuned(string name, Func<TuneOutcome, string> cell) => Row(name, outcome => outcome.After.Count > 0 ? cell(outcome) : "-");

        Row("Result", outcome => outcome.Run.Status);
        Row("Time to tune, s", outcome => Format(outcome.Run.Duration));
        RowIfTuned("kp", outcome => Format(outcome.NewGains[loop].Kp));
        RowIfTuned("ti", outcome => Format(outcome.NewGains[loop].Ti));
        RowIfTuned("td", outcome => Format(outcome.NewGains[loop].Td));
        foreach ((string name, Func<LoopScore, string> cell) in TuneText.ScoreFigures)
        {
            RowIfTuned(name, outcome => cell(outcome.After[loop]));
        }

        return table;
    }
}
