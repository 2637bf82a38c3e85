using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;

namespace NanoTune.Cli.Bench;

/// <summary>A plant, and the rig that it is tuned on.</summary>
internal sealed record BenchRig(BatchPlant Plant, RigSetup Setup)
{
    /// <summary>A rig for each plant, with noise of its own.</summary>
    public static IEnumerable<BenchRig> For(IReadOnlyList<BatchPlant> plants, double noise, IReadOnlyList<Assignment> settings, int seed) =>
        plants.Select((plant, index) => new BenchRig(plant, new RigSetup(PlantCatalog.Of(plant, noise)) { Settings = settings, Seed = unchecked((seed * plants.Count) + index) }));
}
