using NanoTune.Design;
using NanoTune.Numerics;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>Carries out the console's commands.</summary>
internal sealed class ConsoleCommands
{
    private const string Release = "1.1.0";
    private const int NoLoop = -1;

    private readonly DeviceCommands _commands;
    private readonly Telemetry _telemetry;

    public ConsoleCommands(DeviceCommands commands, Telemetry telemetry)
    {
        _commands = commands;
        _telemetry = telemetry;
    }

    /// <summary>Gives the reply to a line's words.</summary>
    public string Run(string[] words)
    {
        string command = words[0];
        string? reply = words.Length switch
        {
            1 => Run(command),
            2 => Run(command, words[1]),
            3 => Run(command, words[1], words[2]),
            _ => null,
        };
        return reply ?? Reply.Of(ConsoleHelp.Misuse(command));
    }

    private static int LoopNumber(string word) => word == "1" ? 1 : word == "2" ? 2 : word == "all" ? 0 : NoLoop;

    private string? Run(string command)
    {
        switch (command)
        {
            case "abort":
                _commands.Tunes.AbortAll();
                return Reply.Of(null);
            case "stop":
                _commands.Stop();
                return Reply.Of(null);
            case "start":
                _commands.Start();
                return Reply.Of(null);
            default:
                return command switch
                {
                    "undo" or "ack" => Run(command, "all"),
                    "save" => Reply.Of(_commands.Save()),
                    "defaults" => Reply.Of(_commands.RestoreDefaults()),
                    "status" => Reply.With(StatusText.Of(_commands)),
                    "version" => Reply.With("NanoTune " + Release + " " + Words.Printable(_commands.Board.Name)),
                    "help" => Reply.With(ConsoleHelp.Overview()),
                    _ => null,
                };
        }
    }

    private string? Run(string command, string argument)
    {
        int loop = LoopNumber(argument);
        return command switch
        {
            "get" => Get(argument),
            "tune" when loop >= 0 => Reply.Of(_commands.Tune(loop)),
            "redesign" when loop > 0 => Reply.Of(_commands.Redesign(loop)),
            "model" when loop > 0 => Model(loop),
            "undo" when loop >= 0 => Reply.Of(_commands.Undo(loop)),
            "ack" when loop >= 0 => Reply.Of(_commands.Acknowledge(loop)),
            "result" when loop > 0 => Result(loop),
            "stream" when _telemetry.TrySetStyle(argument) => Reply.Of(null),
            "help" => ConsoleHelp.About(argument, _commands.Values),
            _ => null,
        };
    }

    private string? Run(string command, string subject, string value)
    {
        int loop = LoopNumber(subject);
        return command switch
        {
            "set" => Reply.Of(Set(subject, value)),
            "mode" when loop > 0 && value is "manual" or "auto" => Reply.Of(SetMode(loop, value == "auto" ? LoopState.Auto : LoopState.Manual)),
            "calibrate" when loop > 0 => CalibrateCommand.Run(_commands, loop, value),
            _ => null,
        };
    }

    private string Get(string key)
    {
        Setting? setting = SettingsTable.Find(key);
        if (setting == null)
        {
            return Reply.Of(KeyAdvice.Unknown(key));
        }

        double value = _commands.ValueAt(setting.Index);

        // The fixed-point output is exact only to the fourth decimal.
        value = setting.Has(Traits.Live) ? Elementary.Round(value * 1e4) / 1e4 : value;
        return Reply.With(setting.Format(value, new Scale(_commands.Values, setting.Loop)));
    }

    private Refusal? Set(string key, string value)
    {
        Change change = new(_commands);
        return change.Edit.Set(key, value) ?? change.Commit();
    }

    private Refusal? SetMode(int loop, LoopState mode)
    {
        Change change = new(_commands);
        change.SetMode(loop, mode);
        return change.Commit();
    }

    private string Model(int number)
    {
        float[]? stored = _commands.Values.TunedModelOf(number);
        TuneResult? found = TunedModel.Unpack(stored);
        Refusal? refusal = _commands.CheckWired(number) ?? (found == null ? TunedModel.Missing(number) : null);
        if (refusal != null)
        {
            return Reply.Of(refusal);
        }

        DesignGoal goal = new() { Period = _commands.Values.Period };
        found!.SetNoiseOf(goal);
        return Reply.With(new JsonObjectText().Add("model", found.Model!.ToJson()).Add("noise", goal.MeasurementNoise)
            .Add("at", new Scale(_commands.Values, number).FromPercent(TunedModel.SetpointOf(stored!), Traits.Level)).ToString());
    }

    private string Result(int number)
    {
        Refusal? refusal = _commands.CheckWired(number);
        if (refusal != null)
        {
            return Reply.Of(refusal);
        }

        Loop loop = _commands.System.Loops[number - 1];
        return Reply.With(loop.Result.ToJson().Add("phase", TunePhases.Name(loop.Phase)).ToString());
    }
}
