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
    /// <summary>How many numbers <see cref="Pack"/> gives.</summary>
    public const int PackedLength = PackedResult.Length;

    /// <summary>How the tune stands or ended.</summary>
    public TuneStatus Status { get; set; }

    /// <summary>The method's name.</summary>
    public string Method { get; set; } = "";

    /// <summary>Why the gains are not in use.</summary>
    public TuneReason Reason { get; set; }

    /// <summary>What happened and what to check or try; empty when there is no <see cref="Reason"/>.</summary>
    public string Advice =>
        (Status is TuneStatus.Failed or TuneStatus.Rejected && Reason != TuneReason.RolledBack ? OwnAdvice : null)
        ?? (Reason is TuneReason.Unstable or TuneReason.Fragile ? Objection() : TuneReasons.Advice(Reason));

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

    /// <summary>The play found in the actuator, in percent: how far the output must turn back before it follows.</summary>
    public double Play { get; set; }

    /// <summary>What the tune found out about the sensor.</summary>
    internal SensorTraits Sensor { get; set; } = new();

    /// <summary>What a method adds to the JSON, as its member <c>details</c>.</summary>
    internal JsonObjectText? Details { get; set; }

    /// <summary>A method's own words for why it failed, in place of the reason's usual advice.</summary>
    internal string? OwnAdvice { get; set; }

    /// <summary>A result with what <see cref="Pack"/> kept, or null if the numbers describe no model.</summary>
    public static TuneResult? Unpack(float[] numbers) => PackedResult.Unpack(numbers);

    /// <summary>
    /// The model, its error bound and the sensor's traits as a few numbers, for a later redesign; null if there is no model.
    /// </summary>
    /// <remarks>Some hold several bytes as one whole number, so they must be stored exactly.</remarks>
    public float[]? Pack() => Model == null ? null : PackedResult.Pack(this, Model);

    /// <summary>
    /// Makes a goal allow for the noise, the step, the interval and the ripple of this tune's sensor, as <c>auto</c> does.
    /// </summary>
    public void SetNoiseOf(DesignGoal goal)
    {
        // A quiet sensor's steps move the output too.
        double white = Elementary.Sqrt((Noise * Noise) - (Sensor.Ripple * Sensor.Ripple));
        goal.MeasurementNoise = Elementary.Max(white, SensorTraits.StepAsNoise * Sensor.Step);
        goal.Sensor = Sensor;
    }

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
            json.Add("model", Model.ToJson()).Add("fit", Fit).Add("noise", Noise).Add("holding", HoldingOutput).Add("play", Play);
            json.Add("sensor", Sensor.ToJson());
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
