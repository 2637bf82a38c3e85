using System.Numerics;
using NanoTune.Cli.Analysis;
using NanoTune.Plants;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Serve.Results;

/// <summary>A model as a control engineer would write it and say it.</summary>
/// <param name="Numerator">Such as <c>2.1(1 - 3s)</c>.</param>
/// <param name="Denominator">Such as <c>s(15s + 1)</c>.</param>
/// <param name="Delay">In seconds; empty for none.</param>
internal sealed record ModelText(string Name, string Numerator, string Denominator, string Delay, string Words)
{
    /// <summary>The model in the form that <c>--plant</c> takes.</summary>
    public string Expression => $"{Numerator}{(Delay.Length == 0 ? "" : $"exp(-{Delay}s)")}/({Denominator})";

    public static ModelText Of(string name, TransferFunction model)
    {
        Complex[] poles = Distinct(model.Poles());
        Complex[] zeros = Distinct(model.Zeros());
        int integrators = model.Integrators();

        // An unstable pole is written (Ts - 1), which turns the gain's sign.
        double gain = model.LowFrequencyGain() * (poles.Count(IsUnstableLag) % 2 == 0 ? 1 : -1);
        string denominator = new string('s', Math.Max(0, integrators)) + string.Concat(poles.Select(pole => IsUnstableLag(pole) ? $"({Format(1 / pole.Real)}s - 1)" : Factor(pole)));
        string[] traits =
        [
            integrators > 0 ? $"Integrating, at {Format(gain)} %/s for each % of output" : $"Gain {Format(gain)} %/%",
            .. poles.Select(PoleWords),
            .. zeros.Select(zero => $"{(zero.Real > 0 ? "inverse response" : "lead")} {Format(1 / zero.Magnitude)} s"),
            model.Delay > 0 ? $"dead time {Format(model.Delay)} s" : "no dead time",
        ];
        return new ModelText(
            name, Format(gain) + string.Concat(zeros.Select(Factor)), denominator.Length == 0 ? "1" : denominator, model.Delay > 0 ? Format(model.Delay) : "", string.Join(", ", traits) + ".");
    }

    private static bool IsReal(Complex root) => Math.Abs(root.Imaginary) < 1e-6 * root.Magnitude;

    private static bool IsUnstableLag(Complex pole) => IsReal(pole) && pole.Real > 0;

    // One of each conjugate pair, slowest first.
    private static Complex[] Distinct(Complex[] roots) => [.. roots.Where(root => IsReal(root) || root.Imaginary > 0).OrderBy(root => root.Magnitude)];

    private static string Factor(Complex root) =>
        !IsReal(root) ? $"({Format(1 / (root.Magnitude * root.Magnitude))}s^2 {(root.Real > 0 ? '-' : '+')} {Format(2 * Math.Abs(root.Real) / (root.Magnitude * root.Magnitude))}s + 1)"
        : root.Real > 0 ? $"(1 - {Format(1 / root.Real)}s)"
        : $"({Format(-1 / root.Real)}s + 1)";

    private static string PoleWords(Complex pole) => IsReal(pole)
        ? $"{(pole.Real > 0 ? "unstable lag" : "lag")} {Format(1 / pole.Magnitude)} s"
        : $"second-order lag {Format(1 / pole.Magnitude)} s with damping {Format(-pole.Real / pole.Magnitude, 2)}";
}
