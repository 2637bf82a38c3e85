using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>How the loops of a tune stood before it, so that they can return there.</summary>
internal sealed class WayBack
{
    private readonly int[] _modes;
    private readonly int[] _outputs;

    // Each loop's settings that shape its controller, in the order of their keys. A copy of all settings would take five times the heap.
    private double[]? _controllers;

    public WayBack(Loop[] loops)
    {
        Loops = loops;
        Results = new TuneResult[loops.Length];
        _modes = new int[loops.Length];
        _outputs = new int[loops.Length];
        for (int i = 0; i < loops.Length; i++)
        {
            _modes[i] = (int)loops[i].Mode;
            _outputs[i] = loops[i].CommandedOutput;
        }
    }

    public Loop[] Loops { get; }

    /// <summary>The tune's result for each loop.</summary>
    public TuneResult[] Results { get; }

    /// <summary>Remembers the controller that the tune's is about to replace, for one of the <see cref="Loops"/>.</summary>
    public void KeepController(SettingValues values, int index)
    {
        byte[] keys = SettingsTable.ControllerKeys;
        double[] controllers = _controllers ??= new double[Loops.Length * keys.Length];
        for (int i = 0, number = Loops[index].Number, first = index * keys.Length; i < keys.Length; i++)
        {
            controllers[first + i] = values[number, (LoopKey)keys[i]];
        }
    }

    public void RestoreControllers(SettingsEdit edit)
    {
        byte[] keys = SettingsTable.ControllerKeys;
        for (int i = 0; i < _controllers!.Length; i++)
        {
            edit.Put(SettingValues.IndexOf(Loops[i / keys.Length].Number, keys[i % keys.Length]), _controllers[i]);
        }
    }

    /// <summary>A manual output that was meant for one actuator must not return on another.</summary>
    public void ForgetOutputs()
    {
        for (int i = 0; i < _modes.Length; i++)
        {
            _modes[i] = _modes[i] == (int)Mode.Manual ? (int)Mode.Parked : _modes[i];
        }
    }

    /// <summary>Returns the loops to their earlier modes, but only those still in the mode that the tune left them in.</summary>
    public void RestoreModes(Mode from)
    {
        for (int i = 0; i < Loops.Length; i++)
        {
            Loop loop = Loops[i];
            if (loop.Mode != from && (from != Mode.Auto || loop.Mode != Mode.StoppedAuto))
            {
                continue;
            }

            if (_modes[i] == (int)Mode.Manual)
            {
                loop.SetOutput(_outputs[i]);
            }
            else
            {
                loop.Handle(_modes[i] == (int)Mode.Auto ? ModeEvent.Auto : ModeEvent.Park);
            }
        }
    }
}
