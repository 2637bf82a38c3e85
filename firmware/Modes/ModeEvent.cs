namespace NanoTune.Firmware;

/// <summary>Everything that can change a loop's <see cref="Mode"/>.</summary>
internal enum ModeEvent
{
    Auto,
    Manual,
    Tune,
    Park,
    Stop,
    Start,
    Trip,
    Acknowledge,

    /// <summary>The settings now describe another rig: another pump, or the other direction.</summary>
    Rewire,
}
