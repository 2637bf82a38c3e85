namespace NanoTune.Firmware;

/// <summary>The two shapes of a reply line.</summary>
internal static class Reply
{
    public static string With(string value) => "ok " + value;

    public static string Of(Refusal? refusal) => refusal == null ? "ok" : "err " + refusal.Code + " " + refusal.Message;
}
