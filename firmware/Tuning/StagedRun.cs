using NanoTune.Stages;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>A tune in stages: of a gain schedule, for one loop or for a pair, or of a cascade.</summary>
internal sealed class StagedRun : TuneRun
{
    private readonly StagedSupervisor _supervisor;

    public StagedRun(Loop[] loops, StagedSupervisor supervisor)
        : base(loops) => _supervisor = supervisor;

    public override TunePhase Phase => _supervisor.Phase;

    public override int HeapBytes => _supervisor.HeapBytes;

    public override TuneResult ResultOf(Loop loop) => _supervisor.ResultOf(loop == Loops[0] ? 0 : 1);

    // Both inputs have been read before the first loop is driven.
    public override int Step(Loop loop)
    {
        if (!HasStarted)
        {
            return loop.Output;
        }

        Loop[] loops = Loops;
        if (loop != loops[0])
        {
            return _supervisor.OutputOf(1);
        }

        _supervisor.Step(loop.Input.Latest(), loops[loops.Length - 1].Input.Latest());
        return _supervisor.OutputOf(0);
    }

    public override void Deliver(SettingValues values, Loop loop)
    {
        // No one model speaks for a schedule. The inner loop of a cascade is tuned near the flow that holds the level.
        int index = loop == Loops[0] ? 0 : 1;
        double setpoint = index == 0 ? loop.SetpointPercent : _supervisor.ResultOf(0).HoldingOutput;
        values.SetTunedModel(loop.Number, _supervisor is CascadeSupervisor ? TunedModel.Pack(ResultOf(loop), setpoint) : null);
        if (_supervisor is ScheduleSupervisor schedule)
        {
            for (int point = 0; point < schedule.Points; point++)
            {
                values.SetPoint(loop.Number, point, schedule.PointOf(index, point), schedule.GainsOf(index, point));
            }
        }
    }

    protected override void Begin()
    {
        Loop first = Loops[0], last = Loops[Loops.Length - 1];
        _supervisor.Start(first.Measurement, first.Output, last.Measurement, last.Output);
    }

    protected override bool Compute() => _supervisor.Work();

    protected override void End(TuneReason reason) => _supervisor.Abort(reason);
}
