namespace NanoTune.Control;

/// <summary>
/// The parameters of u = kp·[(b·r − y) + (r − y)/(ti·s) + td·s/(1 + tf·s)·(c·r − y)], where y = measurement/(1 + ty·s).
/// Times are in seconds.
/// </summary>
public sealed class PidGains
{
    /// <summary>Proportional gain in %/%, never negative.</summary>
    public double Kp { get; set; }

    /// <summary>Integral time; 0 turns integral action off.</summary>
    public double Ti { get; set; }

    /// <summary>Derivative time.</summary>
    public double Td { get; set; }

    /// <summary>The derivative filter's time constant.</summary>
    public double Tf { get; set; }

    /// <summary>The measurement filter's time constant.</summary>
    public double Ty { get; set; }

    /// <summary>The setpoint's weight in the proportional term.</summary>
    public double B { get; set; } = 1;

    /// <summary>The setpoint's weight in the derivative term.</summary>
    public double C { get; set; }

    /// <summary>The lead of the <see cref="SetpointFilter"/> ahead of the controller. <see cref="Pid"/> itself does not apply it.</summary>
    public double SetpointLead { get; set; }

    /// <summary>The lag of the <see cref="SetpointFilter"/> ahead of the controller; 0 means no filter.</summary>
    public double SetpointLag { get; set; }

    /// <summary>
    /// The gains at a share, from 0 to 1, of the way between two points of a schedule. <see cref="Kp"/>, <see cref="Ti"/>, <see cref="Td"/>
    /// and
    /// <see cref="Tf"/> change geometrically, unless they are 0 at one end, and <see cref="Ty"/> linearly. The rest are the first point's.
    /// </summary>
    public static PidGains Between(PidGains first, PidGains second, double share)
    {
        PidGains gains = first.Copy();
        gains.Kp = Between(first.Kp, second.Kp, share);
        gains.Ti = Between(first.Ti, second.Ti, share);
        gains.Td = Between(first.Td, second.Td, share);
        gains.Tf = Between(first.Tf, second.Tf, share);
        gains.Ty = first.Ty + (share * (second.Ty - first.Ty));
        return gains;
    }

    /// <summary>An independent copy.</summary>
    public PidGains Copy() => (PidGains)MemberwiseClone();

    private static double Between(double first, double second, double share) =>
        share == 1 ? second : first * second == 0
            ? first + (share * (second - first))
            : first * Numerics.Elementary.Pow(second / first, share);
}
