using System;
using NanoTune.Control;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>The value of each Modbus register. Values of 32 bits have their high word first.</summary>
internal sealed class RegisterReader
{
    public const int Unmapped = -1;

    private const int NoReading = 0x8000;
    private const int ResultValues = 8;

    private readonly DeviceCommands _commands;
    private readonly ControlSystem _system;

    public RegisterReader(DeviceCommands commands)
    {
        _commands = commands;
        _system = commands.System;
    }

    public int Holding(int address)
    {
        if (address < RegisterMap.OperatingEnd)
        {
            Loop? loop = LoopAt(1 + (address % 2));
            return loop == null ? 0 : (address & ~1) switch
            {
                RegisterMap.Setpoint => Hundredths(loop.Setpoint),
                RegisterMap.ManualOutput => Hundredths(loop.CommandedOutput),
                _ => (int)loop.State,
            };
        }

        int index = RegisterMap.SettingIndex(address);
        return index >= 0 ? FloatHalf(_commands.ValueAt(index), address) : address == RegisterMap.Command ? 0 : Unmapped;
    }

    public int Input(int address)
    {
        if (address < RegisterMap.Stopped || (address & ~1) == RegisterMap.Alarms)
        {
            Loop? loop = LoopAt(1 + (address % 2));
            return loop == null ? 0 : LoopInput(loop, address & ~1);
        }

        return address >= RegisterMap.ResultBlock ? ResultInput(address) : (address & ~1) switch
        {
            RegisterMap.Stopped => address == RegisterMap.Storage ? (int)_commands.Store.State : _system.IsStopped ? 1 : 0,
            RegisterMap.LastScan => Half(_system.Clock.LastScan, address),
            RegisterMap.WorstScan => Half(_system.Clock.WorstScan, address),
            RegisterMap.MissedScans => Half(_system.Clock.Missed, address),
            _ => Unmapped,
        };
    }

    private static int LoopInput(Loop loop, int quantity) => quantity switch
    {
        RegisterMap.Measurement => loop.Input.Raw != Signal.Invalid ? Hundredths(loop.Measurement) : NoReading,
        RegisterMap.Output => Hundredths(loop.Output),
        RegisterMap.State => (int)loop.State,
        RegisterMap.Fault => (int)loop.Fault,
        RegisterMap.TuneStatus => (int)loop.Result.Status,
        RegisterMap.TuneReason => (int)loop.Result.Reason,
        RegisterMap.Alarms => loop.IsOscillating ? 1 : 0,
        _ => (int)loop.Phase,
    };

    private static double ResultValue(TuneResult result, int place)
    {
        PidGains? gains = result.Gains;
        return place == 0 ? result.Duration : gains == null ? 0 : place switch
        {
            1 => gains.Kp,
            2 => gains.Ti,
            3 => gains.Td,
            4 => gains.Tf,
            5 => gains.Ty,
            6 => gains.B,
            _ => gains.C,
        };
    }

    private static int Hundredths(int signal) => (((signal * 100) + (Signal.Percent / 2)) >> 16) & 0xFFFF;

    private static int Half(int value, int address) => (address % 2 == 0 ? value >> 16 : value) & 0xFFFF;

    private static int FloatHalf(double value, int address) => Half(BitConverter.ToInt32(BitConverter.GetBytes((float)value), 0), address);

    private int ResultInput(int address)
    {
        int number = address / RegisterMap.ResultBlock;
        int place = address % RegisterMap.ResultBlock / 2;
        Loop? loop = LoopAt(number);
        return number > SettingValues.Loops || place >= ResultValues ? Unmapped : loop == null ? 0 : FloatHalf(ResultValue(loop.Result, place), address);
    }

    private Loop? LoopAt(int number) => number <= _system.Loops.Length ? _system.Loops[number - 1] : null;
}
