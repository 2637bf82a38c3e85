namespace NanoTune.Cli.Fit.Logs;

/// <summary>A logged signal's values at 0 % and at 100 % of the device's span.</summary>
internal sealed record SignalSpan(double Low, double High)
{
    public static SignalSpan Percent { get; } = new(0, 100);

    /// <summary>Percent of span for each of the log's units.</summary>
    public double Scale => 100 / (High - Low);

    /// <summary>Reads <c>LOW..HIGH</c>; null if it is not two different numbers.</summary>
    public static SignalSpan? Read(string text) =>
        text.Split("..", StringSplitOptions.TrimEntries).Select(NumberCell.Read).ToArray() is [{ } low, { } high] && Math.Abs(high.Value - low.Value) is > 1e-30 and < 1e30
            ? new SignalSpan(low.Value, high.Value)
            : null;
}
