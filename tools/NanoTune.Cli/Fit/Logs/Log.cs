using NanoTune.Cli.Fit.Models;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>A test as it was read from a file.</summary>
/// <param name="Recording">Its signals, with times in seconds since the file's first row.</param>
/// <param name="Time">The column of the time.</param>
/// <param name="TimeUnit">What the file counts time in; seconds for clock times.</param>
/// <param name="Input">The process's input.</param>
/// <param name="Output">The measurement.</param>
/// <param name="Warnings">What was left out or assumed in reading it.</param>
internal sealed record Log(Recording Recording, Column Time, TimeUnit TimeUnit, LogSignal Input, LogSignal Output, IReadOnlyList<Warning> Warnings)
{
    public const int FewestSamples = 10;

    /// <summary>The further actuators that move, at each sample.</summary>
    public IReadOnlyList<(Column Column, double[] Values)> OtherInputs { get; init; } = [];
}
