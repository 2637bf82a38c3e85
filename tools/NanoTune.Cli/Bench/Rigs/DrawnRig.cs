using NanoTune.Cli.Plants;
using NanoTune.Cli.Plants.Physical;
using NanoTune.Cli.Simulation;

namespace NanoTune.Cli.Bench.Rigs;

/// <summary>One rig of a random series. It depends only on the seed and its place, so a longer series begins with a shorter one.</summary>
/// <param name="Family">What its score counts towards.</param>
/// <param name="Draw">Picks its parameters and its noise.</param>
/// <param name="IsPid">Whether a PID is asked for.</param>
internal sealed record DrawnRig(string Family, int Draw, bool IsPid = false)
{
    /// <summary>The most rigs in a series.</summary>
    public const int Most = 1_000_000;

    private const string Linear = "linear";

    /// <summary>For a physical rig, also what <c>--plant</c> takes.</summary>
    public string Name => $"{Family}:draw={Draw}";

    /// <summary>The twelve physical families, in turn.</summary>
    public static IEnumerable<DrawnRig> Physical(int count, int seed) =>
        Enumerable.Range(0, count).Select(index => new DrawnRig(FamilyAt(index), DrawAt(index, seed)));

    /// <summary>Physical rigs and linear plants by turns, and PI and PID by turns within each family.</summary>
    public static IEnumerable<DrawnRig> Mixed(int count, int seed) => Enumerable.Range(0, count).Select(index =>
        new DrawnRig(index % 2 == 0 ? FamilyAt(index / 2) : Linear, DrawAt(index, seed), index / (2 * RigFamilies.Bench.Count) % 2 == 1));

    public RigSetup Setup(IEnumerable<Assignment> settings)
    {
        Assignment[] structure = IsPid ? [new("tune.structure", "pid"), new("tune.rule", "zn-pid")] : [];
        PlantSpec plant = Family == Linear ? RandomPlants.OfAnyPace(Name, Draw) : PlantCatalog.Find(Name);
        return new RigSetup(plant) { Seed = Draw, Settings = [.. structure, .. settings] };
    }

    private static string FamilyAt(int index) => RigFamilies.Bench[index % RigFamilies.Bench.Count].Name;

    private static int DrawAt(int index, int seed) => (int)((((long)seed * Most) + index) % int.MaxValue);
}
