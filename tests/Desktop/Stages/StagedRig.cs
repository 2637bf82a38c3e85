using NanoTune.Cli.Plants;
using NanoTune.Design;
using NanoTune.Plants;
using NanoTune.Stages;
using NanoTune.Tuning;

namespace NanoTune.Tests.Desktop.Stages;

/// <summary>A staged tune on a plant, without the firmware, at the virtual device's pace.</summary>
internal sealed class StagedRig
{
    public const double Period = 0.1;

    private const int SlicesPerScan = 5;

    private readonly Sensor[] _sensors;
    private readonly bool _isCrossed;

    public StagedRig(string plant, StagedSupervisor tune, int seed = 1, bool isCrossed = false)
    {
        PlantSpec spec = PlantCatalog.Find(plant);
        (Plant, Tune, _isCrossed) = (spec.Create(), tune, isCrossed);
        _sensors = [new(spec.Noise, 2 * seed), new(spec.SecondNoise ?? spec.Noise, (2 * seed) + 1)];
        int Output(int loop) => Signal.FromPercent(Plant.GetDrive(isCrossed ? 1 - loop : loop));
        tune.Start(Read(0), Output(0), Read(1), Output(1));
    }

    public IPlant Plant { get; }

    public StagedSupervisor Tune { get; }

    public TuneResult Result => Tune.ResultOf(0);

    public double Highest { get; private set; }

    public static Tuner Auto() => new AutoTuner(ControllerStructure.Pi, 1.6, 2);

    public static ScheduleSupervisor Schedule(int points = 4, double low = 15, double high = 80, TuneOptions options = null) =>
        new(Auto(), options ?? new TuneOptions { Ceiling = 98, Timeout = 86_400 }, points, low, high);

    public static CascadeSupervisor Cascade(TuneOptions outer = null) =>
        new(Auto(), Auto(), [outer ?? new TuneOptions { Ceiling = 98 }, new TuneOptions()]);

    /// <summary>Runs to the tune's end, and tells <paramref name="onScan"/> the number of each scan.</summary>
    public StagedRig Run(Action<int> onScan = null)
    {
        for (int scan = 0; Tune.Phase != TunePhase.Idle; scan++)
        {
            Tune.Step(Read(0), Read(1));
            for (int loop = 0; loop < Plant.Channels; loop++)
            {
                Plant.SetDrive(_isCrossed ? 1 - loop : loop, Signal.ToPercent(Tune.OutputOf(loop)));
            }

            Plant.Advance(Period);
            Highest = Math.Max(Highest, Plant.GetMeasurement(0));
            for (int slice = 0; slice < SlicesPerScan && Tune.Work(); slice++)
            {
            }

            onScan?.Invoke(scan);
        }

        return this;
    }

    private int Read(int loop) => loop < Plant.Channels ? _sensors[loop].Read(Plant.GetMeasurement(loop)) : 0;
}
