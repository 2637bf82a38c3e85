using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Simulation;
using NanoTune.Control;

namespace NanoTune.Cli.Tune;

/// <summary>A finished tune, and how the gains before and after it do on the true plant. Lists have an entry for each loop.</summary>
internal sealed class TuneOutcome
{
    /// <summary>Scores the run, which uses up its rig.</summary>
    public TuneOutcome(TuneRun run)
    {
        Run = run;
        VirtualRig untuned = run.Setup.CreateRig();
        EarlierGains = [.. untuned.Loops().Select(loop => AsTyped(loop.Gains))];
        NewGains = [.. run.Rig.Loops().Select(loop => loop.Result.Gains).OfType<PidGains>().Select(AsTyped)];
        IsCascade = run.Rig.IsCascade();
        Range = run.IsApplied && !IsCascade ? RangeScore.Across(run.Setup, run.Rig) : [];
        SingleLoop = run.IsApplied && IsCascade
            ? new TuneOutcome(new TuneRun(Simulation.SingleLoop.Beside(run.Setup, untuned)).ByCommand())
            : null;
        LoopAnalysis? Inner(VirtualRig rig, PidGains? gains) => IsCascade ? TrueLoop.Inner(run.Setup, rig, gains!) : null;
        Before = LoopScore.Of(TrueLoop.InUse(run.Setup, untuned), untuned, inUse: true, Inner(untuned, untuned.Loops()[^1].Gains));
        After = TrueLoop.Tuned(run.Setup, run.Rig) is { } tuned
            ? LoopScore.Of(tuned, run.Rig, run.IsApplied, Inner(run.Rig, run.Rig.Loops()[^1].Result.Gains))
            : [];
    }

    public TuneRun Run { get; }

    public int LoopCount => Before.Count;

    /// <summary>For the plant as typed, whatever its <see cref="Plants.PlantSpec.GainScale"/>.</summary>
    public IReadOnlyList<PidGains> EarlierGains { get; }

    /// <summary>Likewise; empty if the tune computed none.</summary>
    public IReadOnlyList<PidGains> NewGains { get; }

    public IReadOnlyList<LoopScore> Before { get; }

    /// <summary>Empty if the tune computed no gains.</summary>
    public IReadOnlyList<LoopScore> After { get; }

    public bool IsCascade { get; }

    /// <summary>Empty unless a schedule was applied.</summary>
    public IReadOnlyList<RangeScore> Range { get; }

    /// <summary>If a cascade was applied, the same rig tuned as one loop.</summary>
    public TuneOutcome? SingleLoop { get; }

    /// <summary>A heading that names the loop if there are two.</summary>
    public string Title(string text, int loop) => LoopCount == 1 ? text : $"Loop {loop + 1}: {char.ToLowerInvariant(text[0])}{text[1..]}";

    private PidGains AsTyped(PidGains gains)
    {
        PidGains copy = gains.Copy();
        copy.Kp *= Run.Setup.Plant.GainScale;
        return copy;
    }
}
