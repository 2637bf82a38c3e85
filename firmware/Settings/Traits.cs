using System;

namespace NanoTune.Firmware;

/// <summary>How a <see cref="Setting"/> is written, and what a change to it disturbs.</summary>
[Flags]
internal enum Traits
{
    None = 0,

    /// <summary>A value of the measurement: held in percent of span, written in the loop's engineering units.</summary>
    Level = 1,

    /// <summary>The same for a distance between two such values.</summary>
    Distance = 2,

    Whole = 4,

    /// <summary>Takes the word <c>off</c> too.</summary>
    Optional = 8,

    /// <summary>The present state of a loop, which is neither stored nor exported.</summary>
    Live = 16,

    /// <summary>Shapes the controller. A tune may set it, and an undo restores it.</summary>
    Controller = 32,

    /// <summary>Shapes the measurement.</summary>
    Input = 64,

    /// <summary>Changes which actuator a loop drives, or which way. A stopped loop then comes back parked.</summary>
    Rewires = 128,

    /// <summary>Stands for every setting, in a set of changes.</summary>
    Any = 256,

    /// <summary>Says what is wired to the board, which may keep it itself.</summary>
    Wiring = 512,

    /// <summary>The setpoint, which a cascade overrides until it is set again.</summary>
    Setpoint = 1024,

    /// <summary>Shapes what an output does to the process.</summary>
    Actuator = 2048,
}
