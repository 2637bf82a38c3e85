namespace NanoTune.Plants;

/// <summary>Divides a scan into steps that are short enough for a nonlinear model.</summary>
internal static class Substeps
{
    // Rounding must not add a step to a scan that divides evenly.
    private const double JustUnderOne = 1 - 1e-9;

    public static int Count(double seconds, double longestStep) => 1 + (int)(JustUnderOne * seconds / longestStep);
}
