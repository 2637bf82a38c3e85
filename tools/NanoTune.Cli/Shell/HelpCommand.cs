using System.CommandLine;
using NanoTune.Firmware;

namespace NanoTune.Cli.Shell;

/// <summary><c>nanotune help</c>: as the console's, for the commands and for the keys that <c>--set</c> takes.</summary>
internal sealed class HelpCommand : ICliCommand
{
    public Command Create(Terminal terminal)
    {
        var topic = new Argument<string[]>("TOPIC") { Description = "A command, a setting's key, or 'keys' for every setting." };
        var command = new Command("help", "Explain a command, or the settings that --set takes.") { topic };
        command.SetAction((parsed, stop) =>
        {
            string[] words = [.. (parsed.GetValue(topic) ?? []).Select(word => word.ToLowerInvariant())];
            string[] commands = [.. parsed.RootCommandResult.Command.Subcommands.Select(known => known.Name)];
            return words.Length == 0 || commands.Contains(words[0])
                ? CommandLine.RunAsync([.. words, "--help"], terminal, stop)
                : Task.FromResult(ExplainKeys(words[0], commands, terminal.Output));
        });
        return command;
    }

    private static int ExplainKeys(string topic, string[] commands, TextWriter output)
    {
        Setting[] all = [.. Enumerable.Range(0, SettingsTable.Count).Select(SettingsTable.At).Where(setting => setting.Loop < 2)];
        string name = topic is ['1' or '2' or 'n', '.', ..] ? topic[2..] : topic;
        Setting[] asked =
            topic == "keys" ? all : [.. all.Where(setting => $".{setting.Key}".EndsWith($".{name}", StringComparison.Ordinal))];
        if (asked.Length == 0)
        {
            string hint = Spelling.Hint(name, [.. commands, .. all.Select(NameOf)]);
            throw CommandException.WrongUsage($"There is no command or setting '{topic}'.{hint} 'nanotune help keys' lists the settings.");
        }

        foreach (Setting setting in asked)
        {
            output.WriteLine($"{(setting.Loop == 0 ? "" : "N.")}{NameOf(setting)}  ({Values(setting)})");
            output.WriteLine($"    {setting.Help}.");
        }

        output.WriteLine();
        output.WriteLine("N is a loop, 1 or 2. Without it, --set changes every loop, as in --set tune.ms=1.4.");
        return ExitCode.Done;
    }

    private static string NameOf(Setting setting) => setting.Loop == 0 ? setting.Key : setting.Key[2..];

    private static string Values(Setting setting)
    {
        if (setting.Choices is { } choices)
        {
            return $"{string.Join(", ", choices)}; default {choices[(int)setting.Default]}";
        }

        string range = $"{Figures.Format(setting.Min, 6)} to {Figures.Format(setting.Max, 6)} {setting.Unit}".TrimEnd();
        string usual = setting.CanBeOff && setting.Default == Setting.Off ? "off" : Figures.Format(setting.Default, 6);
        return $"{(setting.CanBeOff ? "off, or " : "")}{range}; default {usual}";
    }
}
