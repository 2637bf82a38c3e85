using NanoTune.Pairs;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>A tune of both loops together.</summary>
internal sealed class PairRun : TuneRun
{
    private readonly PairSupervisor _supervisor;

    public PairRun(Loop[] loops, PairSupervisor supervisor)
        : base(loops) => _supervisor = supervisor;

    public override TunePhase Phase => _supervisor.Phase;

    public override int HeapBytes => PairSupervisor.HeapBytes;

    public override TuneResult ResultOf(Loop loop) => _supervisor.ResultOf(loop.Number - 1);

    // Both inputs have been read before loop 1 is driven.
    public override int Step(Loop loop)
    {
        if (!HasStarted)
        {
            return loop.Output;
        }

        if (loop.Number == 1)
        {
            _supervisor.Step(loop.Input.Measurement, Loops[1].Input.Measurement);
        }

        return _supervisor.OutputOf(loop.Number - 1);
    }

    public override void Deliver(SettingValues values, Loop loop)
    {
        values.SetTunedModel(loop.Number, null);
        for (int term = 0; term < 3; term++)
        {
            values[loop.Number, LoopKey.CrossKp + term] = _supervisor.CrossGain(loop.Number - 1, term);
        }
    }

    protected override void Begin() => _supervisor.Start(Loops[0].Measurement, Loops[0].Output, Loops[1].Measurement, Loops[1].Output);

    protected override bool Compute() => _supervisor.Work();

    protected override void End(TuneReason reason) => _supervisor.Abort(reason);
}
