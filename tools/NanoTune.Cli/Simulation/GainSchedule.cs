using NanoTune.Boards.Virtual;
using NanoTune.Control;
using NanoTune.Firmware;

namespace NanoTune.Cli.Simulation;

/// <summary>A loop's schedule as its settings hold it.</summary>
/// <param name="Points">By rising measurement, in percent of span.</param>
internal sealed record GainSchedule(IReadOnlyList<(double At, PidGains Gains)> Points)
{
    private const double UsualFilterShare = 0.1;

    /// <summary>Null if the loop has none.</summary>
    public static GainSchedule? InUse(VirtualRig rig, Loop loop)
    {
        double Get(string key) => rig.Get($"{loop.Number}.{key}");
        (double, PidGains) Point(int k)
        {
            PidGains gains = loop.Gains.Copy();
            double filterShare = gains.Td > 0 ? gains.Tf / gains.Td : UsualFilterShare;
            double Term(string name) => Get($"schedule.{k}.{name}");
            (gains.Kp, gains.Ti, gains.Td, gains.Tf, gains.Ty) = (Term("kp"), Term("ti"), Term("td"), filterShare * Term("td"), Term("ty"));
            return (100 * (Term("at") - Get("span.low")) / (Get("span.high") - Get("span.low")), gains);
        }

        return Get("schedule.points") is var count and >= 2 ? new GainSchedule([.. Enumerable.Range(1, (int)count).Select(Point)]) : null;
    }

    /// <summary>The gains at a measurement in percent.</summary>
    public PidGains At(double measurement)
    {
        int below = Points.Skip(1).SkipLast(1).Count(point => point.At < measurement);
        ((double from, PidGains one), (double to, PidGains other)) = (Points[below], Points[below + 1]);
        return PidGains.Between(one, other, Math.Clamp((measurement - from) / (to - from), 0, 1));
    }
}
