using MathNet.Numerics.Statistics;

namespace NanoTune.Cli.Bench;

/// <summary>One method's runs on all the plants, counted up.</summary>
internal sealed record BenchScore(string Method, IReadOnlyList<BenchRun> Runs)
{
    /// <summary>How far above the request an Ms may be and still meet it.</summary>
    public const double MsAllowance = 1.1;

    /// <summary>Rejecting gains whose true Ms is below this is overcautious.</summary>
    public const double HarmlessMs = 2;

    /// <summary>The setpoint overshoot that <c>auto</c> stays under, in percent.</summary>
    public const double CalmOvershoot = 10;

    public IEnumerable<BenchRun> Applied => Runs.Where(run => run.IsApplied);

    public double MsBound => MsAllowance * Runs[0].RequestedMs;

    /// <summary>Whether the best possible IAE is known for these plants.</summary>
    public bool HasBest => Runs.All(run => run.Plant.BestPi is not null);

    public int Unstable => Applied.Count(run => !run.Margins!.IsStable);

    public int Robust => Applied.Count(run => run.Ms <= MsBound);

    /// <summary>How many applied loops overshoot a setpoint step by less than <see cref="CalmOvershoot"/>.</summary>
    public int Calm => Applied.Count(run => run.Overshoot < CalmOvershoot);

    /// <summary>How many results, applied or not, have a true Ms below <see cref="HarmlessMs"/>.</summary>
    public int Harmless => Runs.Count(run => run.Ms < HarmlessMs);

    public int RejectedHarmless => Runs.Count(run => run.Status == "rejected" && run.Ms < HarmlessMs);

    public double MedianMs => Applied.Select(run => run.Ms).Median();

    public double WorstMs => Applied.Select(run => run.Ms).DefaultIfEmpty(double.NaN).Max();

    public double MedianRelativeIae => Applied.Select(run => run.RelativeIae).Where(double.IsFinite).Median();

    public double MedianPeriods => Applied.Select(run => run.Periods).Median();

    public double WorstPointGainError => Runs.Max(run => run.PointGainError);

    public double WorstPointPhaseError => Runs.Max(run => run.PointPhaseError);

    public int Count(string status) => Runs.Count(run => run.Status == status);

    /// <summary>How many meet the requested Ms with a load IAE within <paramref name="factor"/> of the best.</summary>
    public int RobustAndWithin(double factor) => Applied.Count(run => run.Ms <= MsBound && run.RelativeIae <= factor);
}
