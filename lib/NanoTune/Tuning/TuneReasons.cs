namespace NanoTune.Tuning;

/// <summary>The words for each <see cref="TuneReason"/>.</summary>
public static class TuneReasons
{
    /// <summary>The reason's code, as results give it.</summary>
    public static string Code(TuneReason reason) => reason switch
    {
        TuneReason.User => "user",
        TuneReason.Fault => "fault",
        TuneReason.Undone => "undone",
        TuneReason.RolledBack => "rolled-back",
        TuneReason.GainsOutOfRange => "gains-out-of-range",
        TuneReason.Timeout => "timeout",
        TuneReason.Limit => "limit",
        TuneReason.NoResponse => "no-response",
        TuneReason.WrongDirection => "wrong-direction",
        TuneReason.Unreachable => "unreachable",
        TuneReason.Irregular => "irregular",
        TuneReason.PoorFit => "poor-fit",
        TuneReason.Unstable => "unstable",
        TuneReason.Fragile => "fragile",
        TuneReason.NoDesign => "no-design",
        TuneReason.WrongPairing => "wrong-pairing",
        TuneReason.StuckReading => "stuck-reading",
        _ => "",
    };

    /// <summary>What happened, and what to check or try.</summary>
    public static string Advice(TuneReason reason) => reason switch
    {
        TuneReason.User => "The tune was stopped by hand. Start it again when ready.",
        TuneReason.Fault => "A protection tripped during the tune. Remove its cause, acknowledge it and tune again.",
        TuneReason.Undone => "The tune was undone, and the earlier gains are back. Tune again to replace them.",
        TuneReason.RolledBack => "The loop oscillated with the new gains, so they were taken back. Tune again at this operating point, with a lower tune.ms or a more cautious rule.",
        TuneReason.GainsOutOfRange => "The controller cannot hold these gains. Check the input's span, and choose a period that suits the process.",
        TuneReason.Timeout => "The tune ran out of time. Raise tune.timeout.",
        TuneReason.Limit => "The measurement strayed too far from the setpoint. Lower tune.amplitude or raise tune.limit, and keep the load steady.",
        TuneReason.NoResponse => "The measurement did not answer the output. Check the wiring, the pairing and the actuator's power. "
            + "For a weak process raise tune.amplitude; if it takes ten minutes to answer, raise period above 1 s.",
        TuneReason.WrongDirection => "The measurement moved the wrong way. Change action, or check the wiring. If the output or the load had just changed, wait and tune again.",
        TuneReason.Unreachable => "The setpoint is at or beyond what the actuator can reach. Move the setpoint, or widen output.min and output.max.",
        TuneReason.Irregular => "The cycles never agreed. Keep the load steady, look for a sticking valve, or raise tune.amplitude. "
            + "Waves and heavy noise call for tune.method auto.",
        TuneReason.PoorFit => "No model explains what was measured. Keep the load steady, or raise tune.amplitude above noise and play. "
            + "If the process settles within a scan, lower period.",
        TuneReason.Unstable => "These gains would make the loop unstable.",
        TuneReason.Fragile => "These gains would leave the loop close to oscillating.",
        TuneReason.NoDesign => "The method found no gains for this process. Try tune.method auto with tune.structure pid, or a higher tune.ms or tune.noise.",
        TuneReason.WrongPairing => "Each loop drives the output that suits the other. Change pairing, then tune again.",
        TuneReason.StuckReading => "The reading stopped changing during the tune. Check the sensor and its wiring, then tune again.",
        _ => "",
    };
}
