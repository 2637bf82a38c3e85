namespace NanoTune.Boards.Esp32;

/// <summary>A kind of rig. The numbers are those of the <c>profile</c> setting's words, and are stored.</summary>
internal enum Profile
{
    OnChip,
    Level,
    TwoPump,
    Flow,
    FlowDac,
    LevelFlow,
    FlowPump,
}
