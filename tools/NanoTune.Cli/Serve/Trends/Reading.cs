namespace NanoTune.Cli.Serve.Trends;

/// <summary>One loop in one scan: the measurement and setpoint in its <see cref="Units"/>, and the output in percent.</summary>
internal readonly record struct Reading(double Measurement, double Setpoint, double Output, string State)
{
    public static Reading Blank => new(double.NaN, double.NaN, double.NaN, "link lost");
}
