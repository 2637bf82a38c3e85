using NanoTune.Firmware;

namespace NanoTune.Cli.Simulation;

/// <summary>The tuning methods that the firmware has.</summary>
internal static class Methods
{
    /// <summary>Their names, with the default first.</summary>
    public static IReadOnlyList<string> Names => SettingsTable.Find("1.tune.method")!.Choices!;

    /// <summary>The same rig, with every loop set to a method.</summary>
    public static RigSetup WithMethod(this RigSetup setup, string method) => setup.With(new Assignment("tune.method", method));
}
