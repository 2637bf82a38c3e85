namespace NanoTune.Cli.Serve.Trends;

/// <summary>A loop's engineering unit, and the measurements at 0 and at 100 % of span.</summary>
internal sealed record Units(string Name, double Low, double High)
{
    public double ToPercent(double value) => 100 * (value - Low) / (High - Low);

    /// <summary>The same level in other units.</summary>
    public double To(Units other, double value) => Math.Round(other.Low + ((other.High - other.Low) * ToPercent(value) / 100), 9);
}
