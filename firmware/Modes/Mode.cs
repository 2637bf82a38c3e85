namespace NanoTune.Firmware;

/// <summary>Who may move a loop's output. <see cref="ModeTable"/> holds every transition.</summary>
/// <remarks>
/// <code>
///                  +------------------ live -------------------+
///                  |   Manual ---- tune ----> Tuning           |
///   Parked --set-->|    ^  |                   ^  | applied    |      A tune that is not applied, and an undo,
///     ^    output, |    |  v                   |  v            |      return to the mode from before it.
///     |    auto,   |    Auto ------ tune ------+  Auto         |
///    ack   tune    +-------------------------------------------+
///     |                  | stop           ^ start
///   Tripped              v                |
///     ^            StoppedManual, StoppedAuto --- rewire ---> Stopped
///     |
///   trip, from anywhere        Parked and Tripped stop too, as Stopped and StoppedTripped.
/// </code>
/// Only the three live modes move an output. In every other it rests at its safe value, and nothing but a command to run leads out:
/// no change of a setting does. A stop remembers the mode that it interrupted by being a different state for each, so whatever would be
/// wrong for that mode can be seen, and answered, while the loop is stopped.
/// </remarks>
internal enum Mode
{
    // The live modes come first, and the stopped ones last, so that each group is one comparison.
    Auto,
    Manual,
    Tuning,
    Parked,
    Tripped,
    StoppedTripped,
    Stopped,
    StoppedManual,
    StoppedAuto,
}
