using NanoTune.Design;

namespace NanoTune.Tuning;

/// <summary>Identifies a model, and designs for the robustness asked for.</summary>
public sealed class AutoTuner : Tuner
{
    /// <summary>Creates the method for a sensitivity peak, and a limit on the output's noise (σ, in percent).</summary>
    public AutoTuner(ControllerStructure structure, double ms, double noiseLimit)
    {
        Structure = structure;
        Ms = ms;
        NoiseLimit = noiseLimit;
    }

    /// <inheritdoc/>
    public override string Name => "auto";

    internal ControllerStructure Structure { get; }

    internal double Ms { get; }

    internal double NoiseLimit { get; }
}
