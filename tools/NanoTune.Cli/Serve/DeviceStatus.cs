using System.Text.Json;

namespace NanoTune.Cli.Serve;

/// <summary>The reply to <c>status json</c>.</summary>
/// <param name="Time">Seconds since the device's power-up.</param>
/// <param name="Settings">The state of the stored settings.</param>
/// <param name="NotApplied">Whether the LED tells of a tune whose gains are not in use.</param>
internal sealed record DeviceStatus(
    string Board, double Time, bool Stopped, IReadOnlyList<DeviceStatus.Loop> Loops, DeviceStatus.ScanTimes Scan, string Settings, string Error, bool NotApplied = false)
{
    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <exception cref="JsonException">It is not a status.</exception>
    public static DeviceStatus Parse(string json) =>
        JsonSerializer.Deserialize<DeviceStatus>(json, Format) is { Loops.Count: 1 or 2 } status && double.IsFinite(status.Time) && status.Loops.All(IsWhole)
            ? status
            : throw new JsonException();

    /// <summary>The same, with a sensor that has tripped as frozen counted as failed until its reading moves.</summary>
    public DeviceStatus Following(DeviceStatus? earlier) => this with
    {
        Loops = [.. Loops.Select((loop, index) =>
            IsFrozen(loop, earlier?.Loops.ElementAtOrDefault(index)) ? loop with { Valid = false } : loop)],
    };

    private static bool IsFrozen(Loop loop, Loop? before) =>
        loop.Fault == "frozen-sensor" && (before?.Fault != loop.Fault || (!before.HasReading && before.Raw == loop.Raw));

    private static bool IsWhole(Loop? loop) => loop is not null && loop.Alarms?.Any(alarm => alarm is null) != true && double.IsFinite(
        (loop.Measurement ?? 0) + loop.Setpoint + loop.Output + (loop.Raw ?? 0) + (loop.WorkingSetpoint ?? 0) + (loop.Gains?.Sum ?? 0));

    /// <summary>Earlier firmware lacks the members from <paramref name="Alarms"/> on.</summary>
    internal sealed record Loop(
        string State,
        string Phase,
        double? Measurement,
        double Setpoint,
        double Output,
        string Unit,
        string Fault,
        string Cause = "",
        string Remedy = "",
        IReadOnlyList<string>? Alarms = null,
        LiveGains? Gains = null,
        double? Raw = null,
        bool? Valid = null,
        bool Parked = false,
        double? WorkingSetpoint = null)
    {
        /// <summary>False while <see cref="Measurement"/> is only the last good one.</summary>
        public bool HasReading =>
            Measurement is not null && (Valid ?? Fault is not ("reading-failed" or "out-of-range" or "frozen-sensor"));
    }

    /// <summary>The gains at this moment, which a schedule moves.</summary>
    internal sealed record LiveGains(double Kp, double Ti, double Td, double Tf, double Ty)
    {
        internal double Sum => Kp + Ti + Td + Tf + Ty;
    }

    /// <summary>The last and the worst scan time in microseconds, and how many scans were missed.</summary>
    internal sealed record ScanTimes(long Last, long Worst, long Missed);
}
