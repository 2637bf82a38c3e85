namespace NanoTune.Firmware;

/// <summary>The console's commands, as <c>help</c>, usage errors and the reference page describe them.</summary>
public static class ConsoleHelp
{
    private const string CommandNames = "get set mode tune redesign abort result model undo ack stop start calibrate "
        + "save export import defaults status stream version help";

    /// <summary>Every command's first word.</summary>
    public static string[] Commands() => CommandNames.Split(' ');

    /// <summary>How a command is written.</summary>
    public static string Usage(string command) => command + command switch
    {
        "get" => " KEY",
        "set" => " KEY VALUE",
        "mode" => " N manual|auto",
        "tune" => " N|all",
        "result" or "redesign" or "model" => " N",
        "undo" or "ack" => " [N]",
        "calibrate" => " N VALUE|clear",
        "import" => " KEY=VALUE ...",
        "status" => " [json]",
        "stream" => " on|log|off",
        "help" => " [COMMAND|KEY|keys]",
        _ => "",
    };

    /// <summary>What a command does; null if there is no such command.</summary>
    public static string? Purpose(string command) => command switch
    {
        "get" => "Reads a setting",
        "set" => "Changes a setting",
        "mode" => "Changes mode without a bump; manual also takes over from a tune",
        "tune" => "Tunes one loop, or both as an interacting pair",
        "redesign" => "Designs anew from the last tune's model, for tune.ms, tune.structure and tune.noise, with no experiment",
        "model" => "Gives that model as JSON, with the noise, and the setpoint that it was found at",
        "abort" => "Stops tuning, and returns to the earlier mode and gains",
        "result" => "Gives the last tune's result as JSON",
        "undo" => "Returns to the gains and mode from before the last applied tune",
        "ack" => "Clears faults whose cause has gone; the loop waits in manual at output.safe",
        "stop" => "Puts every output at output.safe, as a long press does",
        "start" => "Ends a stop, and returns to the modes from before it; a loop that was rewired meanwhile stays at output.safe",
        "calibrate" => "Records the present reading as this true value, or forgets every point",
        "save" => "Stores the settings",
        "export" => "Gives every setting, as an import line",
        "import" => "Changes any number of settings, all or none",
        "defaults" => "Returns every setting to this board's default; save makes that last",
        "status" => "Gives each loop's state, any fault, and the scan statistics",
        "stream" => "Sends a line after each scan: on for the Arduino Serial Plotter, log with times and states",
        "version" => "Gives the firmware's name and version, and the board's name",
        "help" => "Lists the commands or the keys, or explains one",
        _ => null,
    };

    internal static string Overview()
    {
        string text = "commands, where N is 1 or 2:";
        foreach (string command in Commands())
        {
            text += " " + Usage(command) + ";";
        }

        return text.Substring(0, text.Length - 1);
    }

    internal static string About(string topic, SettingValues values)
    {
        string? purpose = Purpose(topic);
        if (purpose != null)
        {
            return Reply.With(Usage(topic) + ": " + purpose);
        }

        Setting? setting = SettingsTable.Find(topic) ?? SettingsTable.Find("1." + topic);
        return setting == null
            ? Reply.Of(KeyAdvice.Unknown(topic))
            : Reply.With(setting.Key + ": " + setting.Help + "; " + setting.Range(new Scale(values, setting.Loop)));
    }

    /// <summary>The refusal of a line that fits no command's form.</summary>
    internal static Refusal Misuse(string command)
    {
        if (Purpose(command) != null)
        {
            string usage = Usage(command);
            return new Refusal(RefusalKind.Usage, "write " + usage + (usage.IndexOf('N') < 0 || command == "help" ? "" : ", where N is 1 or 2"));
        }

        string? meant = Words.Nearest(Commands(), command);
        return new Refusal(RefusalKind.UnknownCommand, "there is no command '" + command + "'; " + (meant == null ? "help lists them" : "did you mean " + meant + "?"));
    }
}
