namespace NanoTune.Firmware;

/// <summary>Who sets a loop's output. The numbers are also its Modbus codes.</summary>
/// <remarks>
/// <code>
///   Manual  &lt;-- mode --&gt;  Auto
///      \                   /
///       `--- tune --&gt; Tuning --- applied --&gt; Auto
///                        `--- any other end --&gt; the earlier mode
///
///   any state --- a protection trips --&gt; Fault --- ack --&gt; Manual
/// </code>
/// At power-up, in a stop and after an acknowledgement, a loop is in manual and parked: its output stays at the safe value until it is told otherwise.
/// </remarks>
public enum LoopState
{
    /// <summary>The user.</summary>
    Manual = 0,

    /// <summary>The controller.</summary>
    Auto = 1,

    /// <summary>A tune.</summary>
    Tuning = 2,

    /// <summary>A protection, which holds it at the safe value.</summary>
    Fault = 3,
}
