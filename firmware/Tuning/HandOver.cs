using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>Puts an applied tune's gains in force, a slice at a time. The loops hold their outputs meanwhile.</summary>
internal sealed class HandOver
{
    private SettingValues? _values;
    private int _checked;
    private int _watched;
    private int _configured;

    public HandOver(TuneRun run)
    {
        Run = run;
        Trials = new TrialWatch[run.Loops.Length];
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
        if (_values == null)
        {
            Run.Deliver(_values = system.Values.Copy());
        }
        else if (_checked < loops.Length)
        {
            IsOutOfRange = SettingRules.Check(_values, loops[_checked++].Number) != null;
        }
        else if (_watched < loops.Length)
        {
            Trials[_watched] = new TrialWatch(Run.Way.Results[_watched++], _values.Period);
        }
        else if (!IsInForce)
        {
            Run.Way.KeepControllers(system.Values);
            system.AdoptGains(_values);
            IsInForce = true;
        }
        else if (_configured < loops.Length)
        {
            loops[_configured++].ConfigureController(Traits.Controller);
        }
        else
        {
            return false;
        }

        return true;
    }
}
