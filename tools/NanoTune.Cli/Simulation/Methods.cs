using NanoTune.Firmware;

namespace NanoTune.Cli.Simulation;

/// <summary>The tuning methods that the firmware has.</summary>
internal static class Methods
{
    /// <summary>Every name, with the default first.</summary>
    public static IReadOnlyList<string> All => SettingsTable.Find("1.tune.method")!.Choices!;

    /// <summary>Those that tune one loop.</summary>
    public static IReadOnlyList<string> Names => [.. All.Where(name => name != "menani-koivo")];

    /// <summary>Those that tune two loops as a pair.</summary>
    public static IReadOnlyList<string> ForPairs { get; } = ["auto", "relay-delay", "menani-koivo"];

    /// <summary>The same rig, with every loop set to a method.</summary>
    public static RigSetup WithMethod(this RigSetup setup, string method) => setup.With(new Assignment("tune.method", method));
}
