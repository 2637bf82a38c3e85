namespace NanoTune.Firmware;

/// <summary>The state machine's transitions. An event that is not listed for a mode leaves it as it is.</summary>
internal static class ModeTable
{
    public static Mode Next(Mode mode, ModeEvent happening) => mode switch
    {
        Mode.Parked or Mode.Manual or Mode.Auto or Mode.Tuning => happening switch
        {
            ModeEvent.Auto => Mode.Auto,
            ModeEvent.Manual => Mode.Manual,
            ModeEvent.Tune => Mode.Tuning,
            ModeEvent.Park => Mode.Parked,
            ModeEvent.Stop => mode == Mode.Auto ? Mode.StoppedAuto : mode == Mode.Manual ? Mode.StoppedManual : Mode.Stopped,
            ModeEvent.Trip => Mode.Tripped,
            _ => mode,
        },
        Mode.Stopped or Mode.StoppedManual or Mode.StoppedAuto => happening switch
        {
            // An undo: it may take a loop out of auto, and never makes one live.
            ModeEvent.Manual when mode == Mode.StoppedAuto => Mode.StoppedManual,
            ModeEvent.Park or ModeEvent.Rewire => Mode.Stopped,
            ModeEvent.Start => mode == Mode.StoppedAuto ? Mode.Auto : mode == Mode.StoppedManual ? Mode.Manual : Mode.Parked,
            ModeEvent.Trip => Mode.StoppedTripped,
            _ => mode,
        },
        _ => happening switch
        {
            ModeEvent.Stop => Mode.StoppedTripped,
            ModeEvent.Start => Mode.Tripped,
            ModeEvent.Acknowledge => mode == Mode.Tripped ? Mode.Parked : Mode.Stopped,
            _ => mode,
        },
    };
}
