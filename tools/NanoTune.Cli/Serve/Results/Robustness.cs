using NanoTune.Cli.Analysis;

namespace NanoTune.Cli.Serve.Results;

/// <summary>A loop's margins, and what they mean. A figure that is infinite, or that instability voids, is null.</summary>
/// <param name="Tone"><c>good</c>, <c>warn</c> or <c>bad</c>.</param>
internal sealed record Robustness(bool IsStable, double? Ms, double? GainMargin, double? PhaseMargin, string Words, string Tone)
{
    private const double CalmMs = 1.45;
    private const double BriskMs = 1.75;
    private const double RingingMs = 2.2;
    private const double FragileMs = 3;

    public static Robustness Of(Margins margins) => margins.IsStable
        ? new(true, Finite(margins.Ms), Finite(margins.GainMargin), Finite(margins.PhaseMargin), Character(margins.Ms), ToneOf(margins.Ms))
        : new(false, null, null, null, "unstable", "bad");

    /// <summary>Words that follow "these gains are".</summary>
    public static string Character(double ms) => ms switch
    {
        < CalmMs => "calm and robust",
        < BriskMs => "a balance of speed and robustness",
        < RingingMs => "fast, and will ring a little",
        _ => "close to oscillating",
    };

    public static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static string ToneOf(double ms) => ms < RingingMs ? "good" : ms < FragileMs ? "warn" : "bad";
}
