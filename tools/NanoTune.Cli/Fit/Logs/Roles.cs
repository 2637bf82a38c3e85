namespace NanoTune.Cli.Fit.Logs;

/// <summary>A signal's part in the loop.</summary>
internal enum Role
{
    Unknown,
    Input,
    Measurement,

    /// <summary>"Output" and "CV" are the controller's beside a measurement, and the process's beside an input.</summary>
    Either,
    Setpoint,

    /// <summary>Of no use to a fit, such as the control error.</summary>
    Other,
}

/// <summary>What the words in a heading say of its column.</summary>
internal static class Roles
{
    private static readonly string[] TimeWords =
        ["time", "timestamp", "datetime", "date", "elapsed", "clock", "uptime", "zeit", "uhrzeit", "tijd", "tid", "temps", "tiempo",
            "tempo", "czas", "время", "时间", "時間", "時刻"];

    // A word that names the signal's part in the loop counts before one that names a thing. A lone letter may be a chart's axis.
    private static readonly (string[] Words, Role Role)[] Vocabulary =
    [
        (["error"], Role.Other),
        (["sp", "sv", "set", "setpoint", "ref", "reference", "target", "sollwert", "consigne", "consigna"], Role.Setpoint),
        (["pv", "measurement", "measured", "meas", "sensor", "response", "istwert", "messwert", "regelgröße", "mesure"], Role.Measurement),
        (["input", "op", "co", "mv", "drive", "command", "control", "controller", "actuator", "stellgröße", "stellwert", "eingang",
            "entrée", "entrada", "commande"], Role.Input),
        (["temp", "temperature", "temperatur", "température", "temperatura", "level", "height", "füllstand", "niveau", "nivel"],
            Role.Measurement),
        (["heater", "valve", "pump", "power", "duty", "pwm", "heizung", "ventil", "pumpe", "vanne", "pompe", "bomba", "válvula"],
            Role.Input),
        (["flow", "pressure", "speed", "durchfluss", "druck", "débit", "caudal"], Role.Measurement),
        (["output", "out", "cv", "ausgang", "sortie", "salida"], Role.Either),
        (["u"], Role.Input),
        (["y"], Role.Measurement),
    ];

    /// <param name="column">The column.</param>
    /// <param name="shared">Words that say nothing, because the other headings have them too.</param>
    public static Role Of(Column column, string[]? shared = null) => column.OtherNames.Prepend(column.Heading)
        .Select(name => Of([.. new Column(0, name).Words.Except(shared ?? [])]))
        .FirstOrDefault(role => role != Role.Unknown);

    public static bool NamesTime(Column column) => column.Words.Intersect(TimeWords).Any() && Of(column) == Role.Unknown;

    /// <summary>Whether a heading also has a word of the other side, as "level valve" and "pump speed" do.</summary>
    public static bool IsMixed(Column column) => column.Words.Select(word => Of([word])).ToArray() is var roles
        && roles.Contains(Role.Input) && roles.Contains(Role.Measurement) && !column.Words.Intersect(["pv", "op", "co"]).Any();

    private static Role Of(string[] words) =>
        words.Contains("cv") && !words.Intersect(Vocabulary[1].Words).Any() ? Role.Either
        : Vocabulary.FirstOrDefault(entry => words.Intersect(entry.Words).Any()).Role;
}
