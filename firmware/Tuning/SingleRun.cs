using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>A tune of one loop.</summary>
internal sealed class SingleRun : TuneRun
{
    private readonly TuneSupervisor _supervisor;
    private readonly UnifiedTuner? _unified;

    public SingleRun(Loop[] loops, Tuner tuner, TuneOptions options)
        : base(loops)
    {
        _supervisor = new TuneSupervisor(tuner, options);
        _unified = tuner as UnifiedTuner;
    }

    public override TunePhase Phase => _supervisor.Phase;

    public override int HeapBytes => TuneSupervisor.HeapBytes;

    public override TuneResult ResultOf(Loop loop) => _supervisor.Result;

    public override int Step(Loop loop) => HasStarted ? _supervisor.Step(loop.Input.Latest()) : loop.Output;

    public override void Deliver(SettingValues values, Loop loop)
    {
        values.SetTunedModel(loop.Number, TunedModel.Pack(_supervisor.Result, loop.SetpointPercent));
        if (_unified != null)
        {
            values.SetModel(loop.Number, _unified.Model!, _unified.ClosedLoopTime, _unified.UsesPredictor);
        }
    }

    protected override void Begin() => _supervisor.Start(Loops[0].Measurement, Loops[0].Output);

    protected override bool Compute() => _supervisor.Work();

    protected override void End(TuneReason reason) => _supervisor.Abort(reason);
}
