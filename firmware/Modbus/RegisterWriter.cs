using System;
using NanoTune.Text;

namespace NanoTune.Firmware;

/// <summary>Carries out a write to holding registers, all or nothing.</summary>
internal static class RegisterWriter
{
    // A float holds 0.1 as 0.100000001. This many digits give back the number that was meant.
    private const int FloatDigits = 7;

    public static ModbusError Write(DeviceCommands commands, int first, int[] words)
    {
        int last = first + words.Length - 1;
        if (first == RegisterMap.Command && last == first)
        {
            return ErrorOf(Command(commands, words[0]));
        }

        if (last < RegisterMap.OperatingEnd)
        {
            return ErrorOf(WriteOperating(commands, first, words));
        }

        // Half a float has no meaning, and the blocks are too far apart for one write to join two.
        bool wholeFloats = first % 2 == 0 && last % 2 == 1 && RegisterMap.SettingIndex(first) >= 0 && RegisterMap.SettingIndex(last) >= 0;
        return wholeFloats ? ErrorOf(WriteSettings(commands, first, words)) : ModbusError.IllegalAddress;
    }

    private static ModbusError ErrorOf(Refusal? refusal) => refusal == null ? ModbusError.None : refusal.Kind switch
    {
        RefusalKind.Range or RefusalKind.Value => ModbusError.IllegalValue,
        RefusalKind.Busy => ModbusError.Busy,
        _ => ModbusError.DeviceFailure,
    };

    // A master may write back the whole block as it read it. What stands in it unchanged is then no command.
    private static Refusal? WriteOperating(DeviceCommands commands, int first, int[] words)
    {
        Change change = new(commands);
        RegisterReader present = new(commands);
        for (int i = 0; i < words.Length; i++)
        {
            int address = first + i, loop = 1 + (address % 2), modeAt = RegisterMap.Mode + loop - 1 - first;
            bool isSame = words[i] == present.Holding(address);
            bool keepsMode = words.Length > 1 && modeAt < words.Length && words[modeAt] == present.Holding(first + modeAt);
            if (isSame && loop > commands.System.Loops.Length)
            {
                continue;
            }

            // The output of a loop that stays in auto has moved on since it was read.
            Refusal? refusal = (address & ~1) switch
            {
                RegisterMap.Setpoint => isSame ? null : change.Edit.Set(loop, LoopKey.Setpoint, words[i] / 100.0),
                RegisterMap.ManualOutput => keepsMode && (isSame || words[modeAt] != (int)LoopState.Manual)
                    ? null
                    : change.Edit.Set(loop, LoopKey.Output, words[i] / 100.0),
                _ => keepsMode && commands.System.Loops[loop - 1].Mode != Mode.StoppedAuto
                    ? null
                    : SetMode(change, loop, (LoopState)words[i]),
            };
            if (refusal != null)
            {
                return refusal;
            }
        }

        return change.Commit();
    }

    private static Refusal? SetMode(Change change, int loop, LoopState mode)
    {
        if (mode is not (LoopState.Manual or LoopState.Auto))
        {
            return new Refusal(RefusalKind.Range, "a mode is 0 or 1");
        }

        change.SetMode(loop, mode);
        return null;
    }

    private static Refusal? WriteSettings(DeviceCommands commands, int first, int[] words)
    {
        Change change = new(commands);
        for (int i = 0; i < words.Length; i += 2)
        {
            int index = RegisterMap.SettingIndex(first + i);
            float value = BitConverter.ToSingle(BitConverter.GetBytes((words[i] << 16) | words[i + 1]), 0);

            // A client that writes back what it read must not shave digits off the settings that it leaves alone.
            Refusal? refusal = value == (float)commands.ValueAt(index)
                ? null
                : change.Edit.Set(SettingsTable.At(index), NumberText.Round(value, FloatDigits));
            if (refusal != null)
            {
                return refusal;
            }
        }

        return change.Commit();
    }

    private static Refusal? Command(DeviceCommands commands, int command)
    {
        switch ((ModbusCommand)command)
        {
            case ModbusCommand.Tune1 or ModbusCommand.Tune2:
                return commands.Tune(command);
            case ModbusCommand.TuneAll:
                return commands.Tune(0);
            case ModbusCommand.Abort:
                commands.Tunes.AbortAll();
                return null;
            case ModbusCommand.Undo1 or ModbusCommand.Undo2:
                return commands.Undo(1 + command - (int)ModbusCommand.Undo1);
            case ModbusCommand.Acknowledge:
                return commands.Acknowledge(0);
            case ModbusCommand.Stop:
                commands.Stop();
                return null;
            case ModbusCommand.Start:
                commands.Start();
                return null;
            case ModbusCommand.Redesign1 or ModbusCommand.Redesign2:
                return commands.Redesign(1 + command - (int)ModbusCommand.Redesign1);
            case ModbusCommand.Save:
                return commands.Save();
            default:
                return command == 0 ? null : new Refusal(RefusalKind.Range, "there is no such command");
        }
    }
}
