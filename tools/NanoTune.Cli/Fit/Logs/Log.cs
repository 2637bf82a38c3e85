using NanoTune.Cli.Fit.Models;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>A test as it was read from a file.</summary>
/// <param name="Recording">Its signals, with times in seconds since the file's first row.</param>
/// <param name="Time">The column of the time; null if the rows were counted.</param>
/// <param name="TimeUnit">What the file counts time in; seconds for clock times.</param>
/// <param name="Input">The process's input.</param>
/// <param name="Output">The measurement.</param>
/// <param name="Warnings">What was left out or assumed in reading it.</param>
internal sealed record Log(
    Recording Recording, Column? Time, TimeUnit TimeUnit, LogSignal Input, LogSignal Output, IReadOnlyList<Warning> Warnings)
{
    public const int FewestSamples = 10;

    /// <summary>The further actuators that move, at each sample.</summary>
    public IReadOnlyList<(Column Column, double[] Values)> OtherInputs { get; init; } = [];

    /// <summary>The setpoint at each sample, if it is logged.</summary>
    public (Column Column, double[] Values)? Setpoint { get; init; }

    /// <summary>How many measurements there are, of which the recording of a long log keeps only some.</summary>
    public required int SampleCount { get; init; }

    /// <summary>The log with its input and measurement changed over, if only a fit can tell which is which.</summary>
    public Log? Swapped { get; init; }

    /// <summary>What a logger would have seen that took only these samples.</summary>
    public Log Part(Range samples, params Warning[] notes) => this with
    {
        Recording = Recording.Part(samples),
        SampleCount = (int)((long)SampleCount * samples.GetOffsetAndLength(Recording.Samples.Length).Length / Recording.Samples.Length),
        Warnings = [.. Warnings, .. notes],
        OtherInputs = [.. OtherInputs.Select(other => (other.Column, other.Values[samples]))],
        Setpoint = Setpoint is var (column, values) ? (column, values[samples]) : null,
    };

    /// <summary>A time or a duration in the log's unit.</summary>
    public string Show(double seconds) => $"{Figures.Format(seconds / TimeUnit.Seconds)} {TimeUnit.Name}";
}
