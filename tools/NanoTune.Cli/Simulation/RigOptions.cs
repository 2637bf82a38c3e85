using System.CommandLine;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Simulation;

/// <summary>The options of every command that runs a virtual rig.</summary>
internal sealed class RigOptions
{
    private readonly Option<string[]> _settings = Settings();
    private readonly Option<double?> _noise = Noise("The sensors' noise in percent of span (standard deviation), instead of the plant's own.");
    private readonly Option<int> _seed = Seed("Picks the noise; the same seed repeats a run exactly.");

    /// <summary>Adds the options to <paramref name="command"/>.</summary>
    public RigOptions(Command command, bool plantRequired = true)
    {
        Plant.Required = plantRequired;
        foreach (Option option in (Option[])[Plant, _settings, _noise, _seed])
        {
            command.Add(option);
        }
    }

    public Option<string> Plant { get; } = new("--plant")
    {
        Description = $"A name ({string.Join(", ", PlantCatalog.Names)}), or an expression such as \"exp(-s)/(5s+1)\".",
        HelpName = "PLANT",
    };

    public static Option<string[]> Settings() =>
        new("--set") { Description = "Change a setting, such as 1.tune.ms=1.4; without the number, on every loop. May be repeated.", HelpName = "KEY=VALUE" };

    public static Option<double?> Noise(string description) => Options.OptionalNumber("--noise", description, "a number from 0 to 10", value => value is >= 0 and <= 10);

    public static Option<int> Seed(string description) => Options.Whole("--seed", description, 0, int.MaxValue, 1);

    /// <exception cref="CommandException">The plant or a setting is mistyped.</exception>
    public RigSetup Read(ParseResult parsed)
    {
        PlantSpec plant = PlantCatalog.Find(parsed.GetRequiredValue(Plant));
        return new RigSetup(plant with { Noise = parsed.GetValue(_noise) ?? plant.Noise })
        {
            Settings = [.. (parsed.GetValue(_settings) ?? []).Select(Assignment.Parse)],
            Seed = parsed.GetValue(_seed),
        };
    }
}
