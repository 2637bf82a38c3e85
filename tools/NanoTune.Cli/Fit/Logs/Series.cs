namespace NanoTune.Cli.Fit.Logs;

/// <summary>One signal of a log, in the order of time.</summary>
/// <param name="Times">In seconds since the log's start.</param>
/// <param name="Values">NaN where there is none.</param>
/// <param name="Lines">Each value's line in the file.</param>
internal sealed record Series(double[] Times, double[] Values, List<int> Lines);
