using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Text;

namespace NanoTune.Tuning;

/// <summary>The outcome of a tune.</summary>
public sealed class TuneResult
{
    /// <summary>How the tune stands or ended.</summary>
    public TuneStatus Status { get; set; }

    /// <summary>The method's name.</summary>
    public string Method { get; set; } = "";

    /// <summary>Why the gains are not in use.</summary>
    public TuneReason Reason { get; set; }

    /// <summary>What happened and what to check or try; empty when there is no <see cref="Reason"/>.</summary>
    public string Advice => (Status == TuneStatus.Failed ? OwnAdvice : null) ?? (Reason is TuneReason.Unstable or TuneReason.Fragile ? Objection() : TuneReasons.Advice(Reason));

    /// <summary>The gains, whenever they were computed.</summary>
    public PidGains? Gains { get; set; }

    /// <summary>The point that a relay measured, for the methods that measure one.</summary>
    public FrequencyPoint? Point { get; set; }

    /// <summary>The model fitted to the experiment, whenever there is one.</summary>
    public ProcessModel? Model { get; set; }

    /// <summary>How well the model explains the experiment: 1 less its relative root-mean-square error.</summary>
    public double Fit { get; set; }

    /// <summary>The margins that the model predicts for the gains, once they have been checked.</summary>
    public LoopMargins? Margins { get; set; }

    /// <summary>The measurement's noise (σ), in percent.</summary>
    public double Noise { get; set; }

    /// <summary>The output that holds the setpoint, in percent.</summary>
    public double HoldingOutput { get; set; }

    /// <summary>How long the tune took, in seconds.</summary>
    public double Duration { get; set; }

    /// <summary>The sensor's smallest step, as a <see cref="Signal"/>.</summary>
    internal int Resolution { get; set; }

    /// <summary>What a method adds to the JSON, as its member <c>details</c>.</summary>
    internal JsonObjectText? Details { get; set; }

    /// <summary>A method's own words for why it failed, in place of the reason's usual advice.</summary>
    internal string? OwnAdvice { get; set; }

    /// <summary>The result as JSON, to which a caller may add.</summary>
    public JsonObjectText ToJson()
    {
        JsonObjectText json = new JsonObjectText().Add("status", StatusName(Status)).Add("method", Method).Add("reason", TuneReasons.Code(Reason));
        if (Reason != TuneReason.None)
        {
            json.Add("advice", Advice);
        }

        AddGains(json);
        AddFindings(json);
        return json.Add("duration", Duration);
    }

    private static string StatusName(TuneStatus status) => status switch
    {
        TuneStatus.Running => "running",
        TuneStatus.Applied => "applied",
        TuneStatus.Rejected => "rejected",
        TuneStatus.Failed => "failed",
        TuneStatus.Aborted => "aborted",
        _ => "none",
    };

    private string Objection()
    {
        string prediction = Margins == null ? ""
            : Margins.IsStable ? " The predicted Ms is " + NumberText.Format(Margins.Ms, 3) + ", and at worst " + NumberText.Format(Margins.WorstMs, 3) + "."
            : Margins.GainMargin < 1 ? " The predicted gain margin is " + NumberText.Format(Margins.GainMargin, 2) + "."
            : " The predicted phase margin is " + NumberText.Format(Margins.PhaseMargin, 2) + " degrees.";
        return TuneReasons.Advice(Reason) + prediction + (Method == "auto"
            ? " Try tune.structure pid, or a higher tune.amplitude for a surer model."
            : " Try tune.method auto, or a more cautious setting of this method.");
    }

    private void AddGains(JsonObjectText json)
    {
        if (Gains == null)
        {
            return;
        }

        json.Add("kp", Gains.Kp).Add("ti", Gains.Ti).Add("td", Gains.Td).Add("tf", Gains.Tf).Add("ty", Gains.Ty).Add("b", Gains.B).Add("c", Gains.C);
        if (Gains.SetpointLag != 0)
        {
            json.Add("setpoint_lead", Gains.SetpointLead).Add("setpoint_lag", Gains.SetpointLag);
        }
    }

    private void AddFindings(JsonObjectText json)
    {
        if (Point != null && Point.Magnitude != 0)
        {
            json.Add("ku", 1 / Point.Magnitude).Add("tu", Point.Period).Add("angle", Point.Phase * 180 / Elementary.Pi);
        }

        if (Model != null)
        {
            json.Add("model", Model.ToJson()).Add("fit", Fit).Add("noise", Noise).Add("holding", HoldingOutput);
        }

        if (Margins != null)
        {
            json.Add("margins", Margins.ToJson());
        }

        if (Details != null)
        {
            json.Add("details", Details);
        }
    }
}
