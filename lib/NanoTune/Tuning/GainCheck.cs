using NanoTune.Design;
using NanoTune.Identification;

namespace NanoTune.Tuning;

/// <summary>The one check that every method's gains must pass.</summary>
internal static class GainCheck
{
    // The classic rules give peaks up to about 3.5 on ordinary processes. No controller gives an unstable process a low one.
    private const double HighestMs = 4;
    private const double HighestMsIfUnstable = 7;

    // A loop rings from about 4.5, and the error bound is not certain.
    private const double HighestWorstMs = 4.25;
    private const double HighestWorstMsIfUnstable = 20;

    /// <summary>Why gains with these margins on this model must not be used, if there is a reason.</summary>
    /// <remarks>The misfit is taken off the worst case's distance from instability, 1/Ms.</remarks>
    public static TuneReason Judge(LoopMargins margins, ProcessModel model, double misfit = 0)
    {
        if (!margins.IsStable)
        {
            return TuneReason.Unstable;
        }

        bool isRobust = margins.Ms < (model.A0 < 0 ? HighestMsIfUnstable : HighestMs)
            && (model.A0 < 0 ? margins.WorstMs < HighestWorstMsIfUnstable : 1 / HighestWorstMs < (1 / margins.WorstMs) - misfit);
        return isRobust ? TuneReason.None : TuneReason.Fragile;
    }
}
