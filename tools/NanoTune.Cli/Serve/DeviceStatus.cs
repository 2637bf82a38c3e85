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

    private static bool IsWhole(Loop? loop) => loop is not null && double.IsFinite((loop.Measurement ?? 0) + loop.Setpoint + loop.Output);

    internal sealed record Loop(string State, string Phase, double? Measurement, double Setpoint, double Output, string Unit, string Fault, string Cause = "", string Remedy = "");

    /// <summary>The last and the worst scan time in microseconds, and how many scans were missed.</summary>
    internal sealed record ScanTimes(long Last, long Worst, long Missed);
}
