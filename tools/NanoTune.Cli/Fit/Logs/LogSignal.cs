namespace NanoTune.Cli.Fit.Logs;

/// <summary>A logged signal's column and unit, and its span if that is known.</summary>
internal sealed record LogSignal(Column Column, string Unit, SignalSpan? Span)
{
    /// <summary>Percent of span for each of the log's units. Without a span, the units are taken as percent.</summary>
    public double Scale => (Span ?? SignalSpan.Percent).Scale;

    public static LogSignal Of(Column column, string unitInCells, SignalSpan? stated)
    {
        string unit = unitInCells.Length > 0 ? unitInCells : column.Unit;
        bool isPercent = unit == "%" || column.Words.Append(unit.ToLowerInvariant()).Any(word => word is "pct" or "percent");
        return new LogSignal(column, unit, stated ?? column.Span ?? (isPercent ? SignalSpan.Percent : null));
    }
}
