using NanoTune.Boards.Virtual;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Shell;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Cli.Simulation;

/// <summary>A plant and the user's settings, from which the same rig can be built again and again.</summary>
internal sealed record RigSetup(PlantSpec Plant)
{
    /// <summary>The user's settings. A loop's key with no number in front counts for every loop.</summary>
    public IReadOnlyList<Assignment> Settings { get; init; } = [];

    public int Seed { get; init; } = 1;

    /// <summary>The same, with more settings that override the earlier ones.</summary>
    public RigSetup With(params IEnumerable<Assignment> settings) => this with { Settings = [.. Settings, .. settings] };

    /// <summary>Whether the user set a loop's setting, such as <c>kp</c>, on any loop.</summary>
    public bool Sets(string name) => Settings.Any(setting => setting.Key == name || setting.Key == "1." + name || setting.Key == "2." + name);

    /// <summary>The settings that were fitted to the plant, and that the user left alone.</summary>
    public IReadOnlyList<Assignment> Fitted()
    {
        IPlant plant = Plant.Create();
        Assignment[] given = [.. Settings.SelectMany(setting => Expand(setting, plant.Channels))];
        double? period = given.LastOrDefault(setting => setting.Key == "period")?.Number;
        bool crossed = plant.Channels == 2 && given.LastOrDefault(setting => setting.Key == "pairing")?.Value == "crossed";
        IEnumerable<Assignment> fitted = Plant.NeedsCommissioning ? Commissioning.For(new VirtualRig(plant), crossed, period > 0 ? period : null) : [];
        return [.. Plant.Presets.Concat(fitted).Where(setting => given.All(own => own.Key != setting.Key))];
    }

    /// <summary>A rig in manual, at the plant's starting state. Stored settings override the fitted ones, and the user's override both.</summary>
    /// <exception cref="CommandException">The firmware refused a setting.</exception>
    public VirtualRig CreateRig(ISerialLink? console = null, ISerialLink? modbus = null, IStorage? storage = null)
    {
        IPlant plant = Plant.Create();
        string[] pairPresets = plant.Channels == 2 ? ["set button all", "set trip.scope all"] : [];
        var board = new VirtualBoard(plant.Channels)
        {
            Presets = [.. pairPresets, .. Fitted().Select(Line)],
            ConsoleLink = console,
            ModbusLink = modbus,
            Storage = storage,
        };
        var rig = new VirtualRig(plant, Plant.Noise, Seed, board);
        rig.GetSensor(1).Noise = Plant.SecondNoise ?? Plant.Noise;
        rig.GetSensor(0).Transmitter = Plant.Instrument?.Fit(() => rig.Time, Seed);
        Apply(rig, [.. Settings.SelectMany(setting => Expand(setting, plant.Channels)).Reverse().DistinctBy(setting => setting.Key).Reverse()]);
        if (!Sets("output"))
        {
            rig.HoldPlant();
        }

        return rig;
    }

    private static string Line(Assignment setting) => $"set {setting.Key} {setting.Value}";

    private static IEnumerable<Assignment> Expand(Assignment setting, int loops) =>
        SettingsTable.Find(setting.Key)?.Loop > loops ? throw CommandException.WrongUsage($"--set {setting}: this plant has one loop; use loop 1")
        : SettingsTable.Find("1." + setting.Key) is null ? [setting]
        : Enumerable.Range(1, loops).Select(loop => setting with { Key = $"{loop}.{setting.Key}" });

    // One setting's range can depend on another, so those refused are tried again for as long as any succeeds.
    private void Apply(VirtualRig rig, Assignment[] pending)
    {
        // A setpoint or a limit is meant in the units that the same command line sets.
        var refused = pending
            .OrderBy(setting => !setting.Key.Contains(".span.", StringComparison.Ordinal))
            .Select(setting => (Setting: setting, Reply: rig.Device.Execute(Line(Scaled(setting))) ?? ""))
            .Where(attempt => !attempt.Reply.StartsWith("ok", StringComparison.Ordinal))
            .ToList();
        if (refused.Count == 0)
        {
            return;
        }

        if (refused.Count == pending.Length)
        {
            throw CommandException.WrongUsage($"--set {refused[0].Setting}: {refused[0].Reply.Split(' ', 3)[^1]}"
                .Replace("help keys", "'nanotune help keys'", StringComparison.Ordinal));
        }

        Apply(rig, [.. refused.Select(attempt => attempt.Setting)]);
    }

    // The user's gains are for the plant as typed.
    private Assignment Scaled(Assignment setting) =>
        Plant.GainScale != 1 && setting is { Key: "1.kp" or "2.kp", Number: { } kp } ? new Assignment(setting.Key, kp / Plant.GainScale) : setting;
}
