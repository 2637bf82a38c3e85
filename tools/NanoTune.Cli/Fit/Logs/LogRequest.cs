namespace NanoTune.Cli.Fit.Logs;

/// <summary>What the user said about a log. Whatever is null is found from the file.</summary>
internal sealed record LogRequest(string Path)
{
    public string? Sheet { get; init; }

    public string? Time { get; init; }

    /// <summary>The column of the process's input, which is the controller's output.</summary>
    public string? Input { get; init; }

    /// <summary>The column of the process's output, which is the measurement.</summary>
    public string? Output { get; init; }

    public string? Setpoint { get; init; }

    /// <summary>The seconds between rows, in place of a time column.</summary>
    public double? SampleTime { get; init; }

    /// <summary>Which of several inputs and outputs to take, from 1.</summary>
    public int Loop { get; init; } = 1;

    public TimeUnit? TimeUnit { get; init; }

    public char? DecimalMark { get; init; }

    public SignalSpan? InputSpan { get; init; }

    public SignalSpan? OutputSpan { get; init; }

    /// <summary>The start of the part to fit, in the log's unit of time since its first row.</summary>
    public double? From { get; init; }

    /// <summary>Its end, likewise.</summary>
    public double? To { get; init; }

    /// <summary>The input until the first row, for a log that starts with its step.</summary>
    public double? InputBefore { get; init; }
}
