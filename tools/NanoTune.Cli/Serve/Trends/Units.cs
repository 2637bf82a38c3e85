namespace NanoTune.Cli.Serve.Trends;

/// <summary>A loop's engineering unit, and the measurements at 0 and at 100 % of span.</summary>
internal sealed record Units(string Name, double Low, double High);
