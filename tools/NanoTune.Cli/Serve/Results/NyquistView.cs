using System.Numerics;
using NanoTune.Cli.Analysis;

namespace NanoTune.Cli.Serve.Results;

/// <summary>A loop's Nyquist curves on the model that the tune found, the tuned one first.</summary>
/// <param name="Ms">The tuned loop's sensitivity peak, whose circle its curve touches.</param>
internal sealed record NyquistView(string Title, double Ms, IReadOnlyList<NyquistView.Curve> Curves)
{
    // Well outside the picture.
    private const double LargestGain = 20;

    public static NyquistView Of(int loop, bool isPair, string name, LoopAnalysis tuned, LoopAnalysis? earlier) => new(
        isPair ? "Nyquist curve, other loop closed" : "Nyquist curve, on the model",
        tuned.GetMargins(loop).Ms,
        [Trace(name, tuned, loop), .. earlier is null ? [] : new[] { Trace("before", earlier, loop) }]);

    public static Curve Trace(string name, LoopAnalysis analysis, int loop) =>
        new(name, [.. analysis.Curve(loop).Select(point => point.Value).Where(value => value.Magnitude < LargestGain).Select(Rounded).Distinct()]);

    private static Point Rounded(Complex value) => new(Math.Round(value.Real, 3), Math.Round(value.Imaginary, 3));

    internal sealed record Curve(string Name, IReadOnlyList<Point> Points);

    internal readonly record struct Point(double Re, double Im);
}
