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

    public override void Deliver(SettingValues values)
    {
        for (int i = 0; i < Loops.Length; i++)
        {
            // No one model speaks for a schedule. The inner loop of a cascade is tuned near the flow that holds the level.
            TuneResult result = _supervisor.ResultOf(i);
            double setpoint = i == 0 ? Loops[0].SetpointPercent : _supervisor.ResultOf(0).HoldingOutput;
            values.SetGains(Loops[i].Number, result.Gains!);
            values.SetTunedModel(Loops[i].Number, _supervisor is CascadeSupervisor ? TunedModel.Pack(result, setpoint) : null);
            if (_supervisor is ScheduleSupervisor schedule)
            {
                for (int point = 0; point < schedule.Points; point++)
                {
                    values.SetPoint(Loops[i].Number, point, schedule.PointOf(i, point), schedule.GainsOf(i, point));
                }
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
