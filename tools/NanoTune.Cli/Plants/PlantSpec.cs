using NanoTune.Cli.Plants.Physical;
using NanoTune.Cli.Simulation;
using NanoTune.Plants;

namespace NanoTune.Cli.Plants;

/// <summary>What <c>--plant</c> stands for.</summary>
/// <param name="Name">The name or expression, as typed.</param>
/// <param name="Create">Builds the plant afresh, in its starting state.</param>
/// <param name="Noise">Its sensors' noise, in percent of span (σ).</param>
internal sealed record PlantSpec(string Name, Func<IPlant> Create, double Noise)
{
    /// <summary>The settings that the rig comes with.</summary>
    public IReadOnlyList<Assignment> Presets { get; init; } = [];

    /// <summary>The second sensor's noise, if it differs.</summary>
    public double? SecondNoise { get; init; }

    /// <summary>What the first sensor does besides its white noise, if anything.</summary>
    public Instrument? Instrument { get; init; }

    /// <summary>The values that were drawn for it, to three digits.</summary>
    public IReadOnlyList<Assignment> Parameters { get; init; } = [];

    /// <summary>The factor by which the gain of a typed plant was multiplied, to bring it within reach of a 12-bit sensor.</summary>
    public double GainScale { get; init; } = 1;

    /// <summary>Whether the period, action, amplitude and timeouts are to be fitted to the plant, as a person would in commissioning it.</summary>
    public bool NeedsCommissioning { get; init; }
}
