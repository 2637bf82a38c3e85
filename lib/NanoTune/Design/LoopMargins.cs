using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Text;

namespace NanoTune.Design;

/// <summary>How far a loop is from instability. A margin that no crossing limits is infinite.</summary>
public sealed class LoopMargins
{
    /// <summary>Whether the closed loop is stable. If it is not, the other figures mean little.</summary>
    public bool IsStable { get; internal set; }

    /// <summary>The sensitivity peak: the largest 1/|1 + PC|.</summary>
    public double Ms { get; internal set; }

    /// <summary>The sensitivity peak of the worst process within the model's uncertainty.</summary>
    public double WorstMs { get; internal set; }

    /// <summary>The factor by which the gain may rise.</summary>
    public double GainMargin { get; internal set; } = double.PositiveInfinity;

    /// <summary>The lag that may be added, in degrees.</summary>
    public double PhaseMargin { get; internal set; } = double.PositiveInfinity;

    /// <summary>The margins of a model under the PID at a scan period in seconds. It does all the work at once.</summary>
    public static LoopMargins Of(ProcessModel model, PidGains gains, double period)
    {
        MarginSearch search = new(model, gains, period);
        while (search.Work())
        {
        }

        return search.Margins;
    }

    /// <summary>The margins as JSON.</summary>
    public JsonObjectText ToJson() =>
        new JsonObjectText().Add("stable", IsStable).Add("ms", Ms).Add("worst_ms", WorstMs).Add("gain_margin", GainMargin).Add("phase_margin", PhaseMargin);
}
