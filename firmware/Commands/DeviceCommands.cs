using System;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>What the button, the console and Modbus may ask for. Settings and modes change through a <see cref="Change"/>.</summary>
internal sealed class DeviceCommands
{
    // Beside a tune: a copy of the settings, the file that stores them, and a console reply.
    private const int HeapForCommands = 5_000;

    // How the board's presets differ from the table's defaults.
    private double[] _presets = new double[0];

    public DeviceCommands(IBoard board)
    {
        Board = board;
        System = new ControlSystem(board);
        Store = new SettingsStore(board.Storage, board as IWiring);
        Tunes = new TuneOwner(System, Store);
    }

    public IBoard Board { get; }

    public ControlSystem System { get; }

    public SettingsStore Store { get; }

    public TuneOwner Tunes { get; }

    public SettingValues Values => System.Values;

    /// <summary>The value of the setting at an index. For an output or a setpoint, that is the one now commanded.</summary>
    public double ValueAt(int index)
    {
        int number = SettingValues.LoopAt(index);
        LoopKey key = number == 0 || number > System.Loops.Length ? LoopKey.Count : (LoopKey)SettingValues.IdAt(index);
        return key == LoopKey.Output ? Signal.ToPercent(System.Loops[number - 1].CommandedOutput)
            : key == LoopKey.Setpoint ? System.Loops[number - 1].SetpointPercent
            : Values[index];
    }

    /// <summary>
    /// Takes the present settings as the board's defaults, lays the stored ones over them, and starts each loop as they say.
    /// </summary>
    public void PowerUp(SettingValues tableDefaults)
    {
        _presets = Values.DifferencesFrom(tableDefaults);
        System.Reset(Store.Load(Values));
        if (Store.State == StorageState.Lost)
        {
            System.Halt(Fault.SettingsLost);
        }

        System.Refresh();
        foreach (Loop loop in System.Loops)
        {
            if (Values[loop.Number, LoopKey.Startup] != 0)
            {
                // With no bias stored, the output rests where it does now when the error is zero.
                double bias = Values[loop.Number, LoopKey.Bias];
                bias = bias == Setting.Off ? Signal.ToPercent(loop.Output) : bias;
                loop.Handle(ModeEvent.Auto);
                loop.StartController(bias);
            }
        }
    }

    /// <summary>Tunes a loop, or for 0 every loop that the board has. The outer loop of a cascade is tuned with its inner one.</summary>
    public Refusal? Tune(int number)
    {
        Tunes.Conclude();
        bool tunesAll = number == 0 || (number == 1 && Values.IsCascade);
        Refusal? refusal = CheckReady(tunesAll ? 1 : number) ?? (tunesAll ? CheckReady(System.Loops.Length) : null);
        if (refusal != null)
        {
            return refusal;
        }

        Loop[] loops = tunesAll ? System.Loops : new[] { System.Loops[number - 1] };
        TuneRun? run;
        try
        {
            refusal = TunePlan.Check(Values, loops);
            run = refusal == null ? TunePlan.Build(Values, loops) : null;
        }
        catch (OutOfMemoryException)
        {
            return RefuseForHeap("this tune needs more heap than is free");
        }

        return refusal ?? Launch(run!);
    }

    /// <summary>Designs a loop's gains anew from its last tune's model.</summary>
    public Refusal? Redesign(int number)
    {
        Tunes.Conclude();
        Refusal? refusal = CheckReady(number);
        TuneResult? earlier = refusal == null ? TunedModel.Unpack(Values.TunedModelOf(number)) : null;
        return refusal
            ?? (earlier == null ? TunedModel.Missing(number) : Launch(new RedesignRun(System.Loops[number - 1], Values, earlier)));
    }

    public Refusal? Undo(int number) => CheckWired(number) ?? Tunes.Undo(number);

    public Refusal? Acknowledge(int number)
    {
        Tunes.Conclude();
        return CheckWired(number) ?? System.Acknowledge(number);
    }

    /// <summary>Puts every output at its safe value, and refuses to move any until <see cref="Start"/>.</summary>
    public void Stop()
    {
        Tunes.AbortAll();
        System.Tell(ModeEvent.Stop);
        System.Refresh();
    }

    public void Start() => System.Tell(ModeEvent.Start);

    public Refusal? Save()
    {
        if (System.IsAny(LoopState.Tuning))
        {
            return new Refusal(RefusalKind.Busy, "a flash write would stall the running tune; save after it");
        }

        System.Clock.ExcuseStall();
        System.RecordBiases();
        return Store.Save(Values);
    }

    public Refusal? RestoreDefaults()
    {
        Refusal? refusal = CheckManual("returning to the defaults");
        if (refusal != null)
        {
            return refusal;
        }

        SettingValues defaults = SettingValues.Defaults();
        defaults.Overlay(_presets);
        if (Board is IWiring)
        {
            // The presets are those of the rig that is wired.
            Wiring.Overlay(defaults, Wiring.Of(Values));
        }

        Change change = new(this);
        for (int index = 0; index < SettingValues.Count; index++)
        {
            if (!SettingValues.IsLive(index))
            {
                change.Edit.Put(index, defaults[index]);
            }
        }

        // The gains and limits that a stopped loop ran with are gone.
        refusal = change.Commit();
        if (refusal == null)
        {
            System.Tell(ModeEvent.Rewire);
        }

        return refusal;
    }

    public Refusal? CheckWired(int number) =>
        number <= System.Loops.Length ? null : new Refusal(RefusalKind.State, "this board has one loop; use loop 1");

    public Refusal? CheckNotTuning(int number) => System.Loops[number - 1].State != LoopState.Tuning
        ? null
        : new Refusal(RefusalKind.Busy, "loop " + number.ToString() + " is tuning; wait for the result, or send abort");

    public Refusal? CheckManual(string deed) => System.IsAny(LoopState.Auto) || System.IsAny(LoopState.Tuning)
        ? new Refusal(RefusalKind.State, "put both loops in manual before " + deed)
        : null;

    /// <summary>Null if a loop can take a mode, an output or a tune.</summary>
    public Refusal? CheckReady(int number) => CheckWired(number) ?? CheckNotHeld(System.Loops[number - 1]) ?? CheckNotTuning(number);

    // A tune that ran out of memory halfway would leave the process wherever it had taken it.
    private Refusal? Launch(TuneRun run)
    {
        if (Board is IHeap heap)
        {
            int needed = run.HeapBytes + HeapForCommands;

            // The other loop's tune may not have reached its peak yet.
            foreach (Loop loop in System.Loops)
            {
                needed += loop.Tune == null ? 0 : ((TuneRun)loop.Tune).HeapBytes / 2;
            }

            if (heap.FreeBytes < needed)
            {
                return RefuseForHeap("this tune needs " + needed.ToString() + " bytes of heap, and " + heap.FreeBytes.ToString()
                    + " are free");
            }

            heap.RequestCollection();
        }

        Tunes.Start(run);
        return null;
    }

    // After a press, only the LED can say that no tune has begun.
    private Refusal RefuseForHeap(string problem)
    {
        Tunes.WasNotApplied = true;
        return new Refusal(RefusalKind.State, problem + "; tune one loop at a time, at one point, or restart the board first");
    }

    private static Refusal? CheckNotHeld(Loop loop)
    {
        if (loop.IsTripped)
        {
            string trip = "loop " + loop.Number.ToString() + " has tripped on " + Faults.Code(loop.Fault);
            return new Refusal(RefusalKind.Fault, trip + ". " + Faults.Remedy(loop.Fault) + ", then send ack");
        }

        return loop.IsStopped ? new Refusal(RefusalKind.Stopped, "the outputs are stopped; hold the button or send start") : null;
    }
}
