using MathNet.Numerics;
using NanoTune.Cli.Shell;
using NanoTune.Rules;

namespace NanoTune.Cli.Valve;

/// <summary>The MRFT rule of least integrated squared error for one valve and gain margin: section V of Sayedain and Boiko.</summary>
/// <param name="Rule">The rule, with C2 in hundredths.</param>
/// <param name="Tune">What the firmware makes of it.</param>
/// <param name="Curve">The ISE at each C2 that was tried.</param>
internal sealed record ValveRule(MrftRule Rule, ValveTune Tune, (double C2, double Ise)[] Curve)
{
    public const double LeastC2 = 0.1;
    public const double MostC2 = 1;

    private const int Trials = 11;
    private const int Neighbours = 3;

    /// <summary>Whether the error would fall further outside the range that was searched.</summary>
    public bool IsAtEdge => Rule.C2 is <= LeastC2 or >= MostC2;

    /// <remarks>
    /// The paper descends the gradient. A real test's period is a whole number of scans, which puts ripples on a flat valley,
    /// so here a cubic in ln C2 is fitted through the trials around the best.
    /// </remarks>
    /// <exception cref="CommandException">The firmware cannot tune this valve.</exception>
    public static ValveRule Derive(ValveLoop valve, double gainMargin)
    {
        (double C2, double Ise)[] curve = [.. Generate.LogSpaced(Trials, Math.Log10(LeastC2), Math.Log10(MostC2)).Select(c2 => (c2, valve.Mrft(gainMargin, c2).Metrics.Ise))];
        int best = curve.Index().MinBy(trial => trial.Item.Ise).Index;
        (double C2, double Ise)[] near = curve[Math.Max(0, best - Neighbours)..Math.Min(Trials, best + Neighbours + 1)];
        Func<double, double> smooth = MathNet.Numerics.Fit.PolynomialFunc([.. near.Select(trial => Math.Log(trial.C2))], [.. near.Select(trial => Math.Log(trial.Ise))], 3);
        double c2 = Generate.LinearRange(Math.Round(100 * near[0].C2), 1, Math.Round(100 * near[^1].C2)).MinBy(hundredths => smooth(Math.Log(hundredths / 100))) / 100;
        return new ValveRule(new MrftRule(gainMargin, c2), valve.Mrft(gainMargin, c2), curve);
    }
}
