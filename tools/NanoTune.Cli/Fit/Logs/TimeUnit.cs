namespace NanoTune.Cli.Fit.Logs;

/// <summary>What a log counts its time in.</summary>
internal sealed record TimeUnit(string Name, double Seconds, params string[] Spellings)
{
    public static TimeUnit Second { get; } = new("s", 1, "sec", "secs", "second", "seconds", "sek", "seg", "с", "сек", "秒");

    public static IReadOnlyList<TimeUnit> All { get; } =
    [
        new("ns", 1e-9, "nanos", "nanoseconds"),
        new("us", 1e-6, "µs", "μs", "usec", "micros", "microseconds"),
        new("ms", 1e-3, "msec", "millis", "millisecond", "milliseconds", "мс"),
        Second,
        new("min", 60, "mins", "minute", "minutes", "minuten", "minutos", "мин", "分"),
        new("h", 3600, "hr", "hrs", "hour", "hours", "std", "stunden", "heures", "horas"),
        new("d", 86400, "day", "days"),
    ];

    public static TimeUnit? Find(string word) =>
        All.FirstOrDefault(unit => unit.Spellings.Append(unit.Name).Contains(word.TrimEnd('.'), StringComparer.OrdinalIgnoreCase));
}
