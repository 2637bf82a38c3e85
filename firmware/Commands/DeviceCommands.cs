namespace NanoTune.Firmware;

/// <summary>What the button, the console and Modbus may ask for. Settings and modes change through a <see cref="Change"/>.</summary>
internal sealed class DeviceCommands
{
    // How the board's presets differ from the table's defaults.
    private double[] _presets = new double[0];

    public DeviceCommands(IBoard board)
    {
        System = new ControlSystem(board);
        Store = new SettingsStore(board.Storage);
        Tunes = new TuneOwner(System, Store);
    }

    public ControlSystem System { get; }

    public SettingsStore Store { get; }

    public TuneOwner Tunes { get; }

    public SettingValues Values => System.Values;

    /// <summary>The value of the setting at an index. For an output, that is the one now commanded.</summary>
    public double ValueAt(int index)
    {
        int number = SettingValues.LoopAt(index);
        bool isLive = SettingValues.IsLive(index) && number <= System.Loops.Length;
        return isLive ? Signal.ToPercent(System.Loops[number - 1].CommandedOutput) : Values[index];
    }

    /// <summary>Takes the present settings as the board's defaults, lays the stored ones over them, and starts each loop as they say.</summary>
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
                loop.Regulator.Start(loop.Output, bias);
            }
        }
    }

    /// <summary>Tunes a loop, or for 0 every loop that the board has.</summary>
    public Refusal? Tune(int number)
    {
        Tunes.Conclude();
        Loop[] loops = System.Loops;
        Refusal? refusal = CheckReady(number == 0 ? 1 : number) ?? (number == 0 ? CheckReady(loops.Length) : null);
        if (refusal != null)
        {
            return refusal;
        }

        TuneRun? run;
        refusal = number == 0 && loops.Length > 1
            ? PairMethods.Prepare(Values, loops, out run)
            : TuneMethods.Prepare(Values, loops[number == 0 ? 0 : number - 1], out run);
        if (run != null)
        {
            Tunes.Start(run);
        }

        return refusal;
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
