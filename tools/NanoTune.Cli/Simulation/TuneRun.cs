using System.Text.Json.Nodes;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Shell;
using NanoTune.Tuning;

namespace NanoTune.Cli.Simulation;

/// <summary>One tune of a virtual rig, through the whole firmware: of its loop, or of both as a pair.</summary>
internal sealed class TuneRun
{
    private const double PressSeconds = 0.2;
    private const int ScansPerLook = 50;

    private readonly Action<double, string>? _onPhase;
    private TunePhase _phase;
    private string _turn = "";

    /// <param name="setup">The rig to build.</param>
    /// <param name="onPhase">Told the time and the name of each phase as it begins, and of each turn of a pair's relays.</param>
    public TuneRun(RigSetup setup, Action<double, string>? onPhase = null)
    {
        Setup = setup;
        Rig = setup.CreateRig();
        Trace = new Trace(Rig);
        _onPhase = onPhase;
        StartsInAuto = setup.Sets("kp") && TrueLoop.InUse(setup, Rig).IsStable;
    }

    public RigSetup Setup { get; }

    public VirtualRig Rig { get; }

    public Trace Trace { get; }

    /// <summary>Gains that the user gave hold the plant as the tune starts, if they can. Otherwise it starts in manual.</summary>
    public bool StartsInAuto { get; }

    /// <summary>Each loop's <c>result</c>, as the console gave it when the tune ended.</summary>
    public IReadOnlyList<JsonObject> Results { get; private set; } = [];

    /// <summary><c>applied</c>, <c>rejected</c>, <c>failed</c> or <c>aborted</c>.</summary>
    public string Status => Text("status");

    public string Method => Text("method");

    public string Reason => Text("reason");

    public string Advice => Text("advice");

    public bool IsApplied => Status == "applied";

    /// <summary>From the start to the gains in use, in seconds.</summary>
    public double Duration => (double)Results[0]["duration"]!;

    /// <summary>Starts the tune from the console, and runs it to its end.</summary>
    /// <exception cref="CommandException">The firmware would not start it.</exception>
    public TuneRun ByCommand()
    {
        Prepare();
        string reply = Rig.Device.Execute(Rig.Plant.Channels == 2 ? "tune all" : "tune 1")!;
        return reply.StartsWith("ok", StringComparison.Ordinal) ? Finish() : throw CommandException.WrongUsage($"The tune cannot start: {reply.Split(' ', 3)[^1]}");
    }

    /// <summary>Starts the tune with a short press of the button, and runs it to its end.</summary>
    public TuneRun ByButton()
    {
        Prepare();
        Rig.Board.IsButtonDown = true;
        Trace.Run(PressSeconds);
        Rig.Board.IsButtonDown = false;
        Trace.Run(PressSeconds);
        return Finish();
    }

    private static string? StageName(JsonNode details) =>
        details["point"] is { } point ? $"point {point} of {details["points"]}, at {Figures.Format((double)details["at"]!)} %"
        : details["stage"] is { } stage ? $"the {stage} loop"
        : null;

    private string Text(string name) => (string?)Results[0][name] ?? "";

    private void Prepare()
    {
        Trace.Step();
        for (int number = 1; StartsInAuto && number <= Rig.Plant.Channels; number++)
        {
            Rig.Device.Execute($"mode {number} auto");
        }
    }

    private TuneRun Finish()
    {
        while (Rig.IsTuning)
        {
            ReportPhase();
            Trace.Step();
        }

        Results = [.. Enumerable.Range(1, Rig.Plant.Channels).Select(number => JsonNode.Parse(Rig.Command($"result {number}"))!.AsObject())];
        return this;
    }

    private void ReportPhase()
    {
        TunePhase phase = Rig.Device.GetLoop(1).Phase;
        if (_onPhase is null || phase == TunePhase.Idle)
        {
            return;
        }

        if (phase != _phase && phase <= TunePhase.Experimenting
            && JsonNode.Parse(Rig.Command("result 1"))!["details"] is { } stage && StageName(stage) is { } name && name != _turn)
        {
            _onPhase(Trace.Duration, _turn = name);
        }

        if (phase != _phase)
        {
            _phase = phase;
            _onPhase(Trace.Duration, TunePhases.Name(phase));
        }

        if (phase == TunePhase.Experimenting && Trace.Loops is [var first, _] && first.Output.Count % ScansPerLook == 0
            && JsonNode.Parse(Rig.Command("result 1"))!["details"] is { } details && details["round"] is { } round
            && $"round {round}, relay on loop {details["relay_loop"]}" is var turn && turn != _turn)
        {
            _turn = turn;
            _onPhase(Trace.Duration, turn);
        }
    }
}
