using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Bench;

/// <summary>A plant to score tuners on.</summary>
/// <param name="Name">Its family and parameter, such as <c>P1-0.3</c>.</param>
/// <param name="Model">The true plant.</param>
/// <param name="BestPi">The PI with the least load IAE under Ms ≤ 1.6, where known.</param>
/// <param name="BestPid">Likewise the PID, with a derivative filter of td/10.</param>
internal sealed record BatchPlant(string Name, TransferFunction Model, BatchPlant.Best? BestPi = null, BatchPlant.Best? BestPid = null)
{
    /// <summary>A controller found by grid search on the true plant, and its IAE after a unit load step.</summary>
    internal sealed record Best(PidGains Gains, double LoadIae);
}
