using System.Numerics;

namespace NanoTune.Cli.Reports;

/// <summary>Nyquist curves around the critical point.</summary>
internal static class NyquistChart
{
    // Far outside the picture; an integrator's curve comes from infinity.
    private const double LargestGain = 50;

    /// <summary>The curves, with the circle that a loop of the given <paramref name="ms"/> just touches.</summary>
    public static Chart Create(string title, double ms, params (string Name, IEnumerable<Complex> Curve)[] curves)
    {
        Chart chart = new Chart(title, "real", "imaginary") { Width = 560, Height = 500 }.WithEqualScales().Within(-2.2, 1, -1.9, 0.9);
        foreach ((string name, IEnumerable<Complex> curve) in curves)
        {
            chart.Line(name, curve.Select(value => value.Magnitude < LargestGain ? (value.Real, value.Imaginary) : (double.NaN, double.NaN)));
        }

        IEnumerable<double> angles = Enumerable.Range(0, 73).Select(step => step * Math.Tau / 72);
        return chart
            .Guide($"Ms = {ms:0.00}", angles.Select(angle => ((Math.Cos(angle) / ms) - 1, Math.Sin(angle) / ms)))
            .Dots("critical point", [(-1, 0)]);
    }
}
