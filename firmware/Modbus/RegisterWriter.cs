using System;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>Carries out a write to holding registers, all or nothing.</summary>
internal static class RegisterWriter
{
    // A float holds 0.1 as 0.100000001. This many digits give back the number that was meant.
    private const int FloatDigits = 7;

    public static ModbusError Write(Station station, int first, int[] words)
    {
        int last = first + words.Length - 1;
        if (first == RegisterMap.Command && last == first)
        {
            return ErrorOf(Command(station, words[0]));
        }

        if (last < RegisterMap.OperatingEnd)
        {
            return ErrorOf(WriteOperating(new Change(station), first, words));
        }

        // Half a float has no meaning, and the blocks are too far apart for one write to join two.
        bool wholeFloats = first % 2 == 0 && last % 2 == 1 && RegisterMap.SettingIndex(first) >= 0 && RegisterMap.SettingIndex(last) >= 0;
        return wholeFloats ? ErrorOf(WriteSettings(station, first, words)) : ModbusError.IllegalAddress;
    }

    private static ModbusError ErrorOf(Refusal? refusal) => refusal == null ? ModbusError.None : refusal.Kind switch
    {
        RefusalKind.Range or RefusalKind.Value => ModbusError.IllegalValue,
        RefusalKind.Busy => ModbusError.Busy,
        _ => ModbusError.DeviceFailure,
    };

    private static Refusal? WriteOperating(Change change, int first, int[] words)
    {
        for (int i = 0; i < words.Length; i++)
        {
            int loop = 1 + ((first + i) % 2);
            Refusal? refusal = ((first + i) & ~1) switch
            {
                RegisterMap.Setpoint => change.Set(loop, LoopKey.Setpoint, words[i] / 100.0),
                RegisterMap.ManualOutput => change.Set(loop, LoopKey.Output, words[i] / 100.0),
                _ => SetMode(change, loop, (LoopState)words[i]),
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

    private static Refusal? WriteSettings(Station station, int first, int[] words)
    {
        Change change = new(station);
        for (int i = 0; i < words.Length; i += 2)
        {
            int index = RegisterMap.SettingIndex(first + i);
            float value = BitConverter.ToSingle(BitConverter.GetBytes((words[i] << 16) | words[i + 1]), 0);

            // A client that writes back what it read must not shave digits off the settings that it leaves alone.
            Refusal? refusal = value == (float)station.ValueAt(index) ? null : change.Set(SettingsTable.At(index), NumberText.Round(value, FloatDigits));
            if (refusal != null)
            {
                return refusal;
            }
        }

        return change.Commit();
    }

    private static Refusal? Command(Station station, int command)
    {
        switch ((ModbusCommand)command)
        {
            case ModbusCommand.Tune1 or ModbusCommand.Tune2:
                return station.Tunes.Start(command);
            case ModbusCommand.TuneAll:
                return station.Tunes.Start(0);
            case ModbusCommand.Abort:
                station.Tunes.AbortAll(TuneReason.User);
                return null;
            case ModbusCommand.Undo1 or ModbusCommand.Undo2:
                return station.Tunes.Undo(1 + command - (int)ModbusCommand.Undo1);
            case ModbusCommand.Acknowledge:
                return station.Acknowledge(0);
            case ModbusCommand.Stop:
                station.Stop();
                return null;
            case ModbusCommand.Start:
                station.Resume();
                return null;
            case ModbusCommand.Save:
                return station.Save();
            default:
                return command == 0 ? null : new Refusal(RefusalKind.Range, "there is no such command");
        }
    }
}
