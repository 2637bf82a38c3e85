using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>What a loop knows of the tune that it belongs to.</summary>
internal interface ITune
{
    TunePhase Phase { get; }

    /// <summary>The scan: gives the output that the tune wants of a loop in <see cref="Mode.Tuning"/>.</summary>
    int Step(Loop loop);

    /// <summary>Ends the tune, without allocating.</summary>
    void Abort(TuneReason reason);
}
