using NanoTune.Cli.Simulation;
using NanoTune.Firmware;

namespace NanoTune.Cli.Serve.Web;

/// <summary>One setting as the page needs it.</summary>
internal sealed class SettingView(Setting setting)
{
    public static IReadOnlyList<SettingView> All { get; } =
        [.. Enumerable.Range(0, SettingsTable.Count).Select(index => new SettingView(SettingsTable.At(index)))];

    public string Key => setting.Key;

    /// <summary>0 for the whole device.</summary>
    public int Loop => setting.Loop;

    /// <summary>The key without its loop.</summary>
    public string Name => Loop == 0 ? Key : Key[2..];

    public string Help => setting.Help;

    public string Unit => setting.Unit;

    public IReadOnlyList<string>? Choices => setting.Choices;

    public IEnumerable<string>? ChoiceLabels => Choices?.Select(choice => SettingLabels.OfChoice(Name, choice));

    /// <summary>The choices that need two loops.</summary>
    public IEnumerable<string> PairChoices =>
        Name switch { "tune.method" => Methods.All.Except(Methods.Names), "button" => ["2", "all"], _ => [] };

    /// <summary>The choices that cannot tune two loops as a pair.</summary>
    public IEnumerable<string> SingleChoices => Name == "tune.method" ? Methods.All.Except(Methods.ForPairs) : [];

    public bool FollowsSpan => setting.FollowsSpan;

    /// <summary>Whether it is a distance or a rate in the loop's units, to which the bottom of the span adds nothing.</summary>
    public bool IsDistance => Name is "tune.limit" or "setpoint.rate";

    public string Label => SettingLabels.Of(Name).Label;

    public string Group => SettingLabels.Of(Name).Group;

    /// <summary>Where it comes in the list.</summary>
    public int Place => SettingLabels.Of(Name).Place;

    /// <summary>In percent of span if it <see cref="FollowsSpan"/>, as is <see cref="Max"/>.</summary>
    public double Min => setting.Min;

    public double Max => setting.Max;

    public bool CanBeOff => setting.CanBeOff;
}
