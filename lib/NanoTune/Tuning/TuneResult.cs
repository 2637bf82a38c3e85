using NanoTune.Control;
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

    /// <summary>The gains, whenever they were computed.</summary>
    public PidGains? Gains { get; set; }

    /// <summary>The output that holds the setpoint, in percent.</summary>
    public double HoldingOutput { get; set; }

    /// <summary>How long the tune took, in seconds.</summary>
    public double Duration { get; set; }

    /// <summary>The result as JSON, to which a caller may add.</summary>
    public JsonObjectText ToJson()
    {
        JsonObjectText json = new JsonObjectText().Add("status", StatusName(Status)).Add("method", Method).Add("reason", TuneReasons.Code(Reason));
        if (Reason != TuneReason.None)
        {
            json.Add("advice", TuneReasons.Advice(Reason));
        }

        if (Gains != null)
        {
            json.Add("kp", Gains.Kp).Add("ti", Gains.Ti).Add("td", Gains.Td).Add("tf", Gains.Tf).Add("ty", Gains.Ty).Add("b", Gains.B).Add("c", Gains.C);
        }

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
}
