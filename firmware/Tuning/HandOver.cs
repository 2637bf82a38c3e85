using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>Puts an applied tune's gains in force, a slice at a time. The loops hold their outputs meanwhile.</summary>
internal sealed class HandOver
{
    private SettingValues? _values;
    private int _slices;

    public HandOver(TuneRun run)
    {
        Run = run;
        Trials = new TrialWatch[run.Loops.Length];
    }

    // Each takes a slice for each loop, but the new values are adopted for all loops at once.
    private enum Step
    {
        Gains,
        Findings,
        Check,
        Trial,
        WayBack,
        Adopt,
        Controller,
        Guards,
    }

    public TuneRun Run { get; }

    /// <summary>The watch over each loop's trial, once all is done.</summary>
    public TrialWatch[] Trials { get; }

    public bool IsOutOfRange { get; private set; }

    /// <summary>Until this is so, the hand-over can be dropped and nothing has changed. From then on it must be finished.</summary>
    public bool IsInForce { get; private set; }

    /// <summary>One slice. False means that all is done.</summary>
    public bool Work(ControlSystem system)
    {
        Loop[] loops = Run.Loops;
        int index = _slices % loops.Length;
        Loop loop = loops[index];
        SettingValues values = _values ??= system.Values.Copy();
        switch ((Step)(_slices++ / loops.Length))
        {
            case Step.Gains:
                values.SetGains(loop.Number, Run.Way.Results[index].Gains!);
                break;
            case Step.Findings:
                Run.Deliver(values, loop);
                break;
            case Step.Check:
                IsOutOfRange = SettingRules.Check(values, loop.Number) != null;
                break;
            case Step.Trial:
                Trials[index] = new TrialWatch(Run.Way.Results[index], values.Period);
                break;
            case Step.WayBack:
                Run.Way.KeepController(system.Values, index);
                break;
            case Step.Adopt:
                system.AdoptGains(values);
                IsInForce = true;
                _slices += loops.Length - 1;
                break;
            case Step.Controller:
                loop.ConfigureController(Traits.Controller);
                break;
            case Step.Guards:
                loop.ConfigureGuards();
                break;
            default:
                return false;
        }

        return true;
    }
}
