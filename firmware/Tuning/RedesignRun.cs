using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>A design from the last tune's model. It moves nothing, so the loop stays in its mode and its controller runs on.</summary>
internal sealed class RedesignRun : TuneRun
{
    private readonly TuneSupervisor _supervisor;
    private readonly TuneResult _earlier;

    public RedesignRun(Loop loop, SettingValues values, TuneResult earlier)
        : base(new[] { loop })
    {
        _supervisor = new TuneSupervisor(TuneMethods.Auto(values, loop.Number), TuneMethods.Options(values, loop));
        _earlier = earlier;
    }

    public override bool TakesTheOutput => false;

    public override TunePhase Phase => _supervisor.Phase;

    public override int HeapBytes => TuneSupervisor.HeapBytes;

    public override TuneResult ResultOf(Loop loop) => _supervisor.Result;

    public override int Step(Loop loop) => loop.Output;

    protected override void Begin() => _supervisor.Redesign(_earlier);

    protected override bool Compute() => _supervisor.Work();

    protected override void End(TuneReason reason) => _supervisor.Abort(reason);
}
