namespace NanoTune.Cli.Plants.Physical;

/// <summary>
/// A pump or a valve: its curve from the drive in percent to a share of full flow, and what stands between that and the process.
/// </summary>
internal sealed record Actuator
{
    /// <summary>The drive below which a pump stands still, in percent.</summary>
    public double DeadZone { get; init; }

    /// <summary>The power of the drive beyond the dead zone.</summary>
    public double Exponent { get; init; } = 1;

    /// <summary>An equal-percentage valve's full flow over its least. 0 gives the pump's curve.</summary>
    public double Rangeability { get; init; }

    /// <summary>How far the drive must turn back before a valve's stem follows, in percent.</summary>
    public double Stiction { get; init; }

    /// <summary>How far the stem jumps as it breaks free, in percent.</summary>
    public double SlipJump { get; init; }

    /// <summary>In seconds.</summary>
    public double Delay { get; init; }

    /// <summary>In seconds.</summary>
    public double Lag { get; init; }

    public double Flow(double drive) => Rangeability > 0
        ? Math.Pow(Rangeability, (Math.Clamp(drive, 0, 100) / 100) - 1)
        : Math.Pow(Math.Clamp((drive - DeadZone) / (100 - DeadZone), 0, 1), Exponent);

    /// <summary>The drive that gives a flow within reach.</summary>
    public double DriveFor(double flow) =>
        Rangeability > 0 ? 100 * (1 + Math.Log(flow, Rangeability)) : DeadZone + ((100 - DeadZone) * Math.Pow(flow, 1 / Exponent));

    /// <summary>The change of flow for each percent of drive, at a flow above 0.</summary>
    public double Slope(double flow) =>
        Rangeability > 0 ? flow * Math.Log(Rangeability) / 100 : Exponent * Math.Pow(flow, 1 - (1 / Exponent)) / (100 - DeadZone);

    /// <summary>Where a stem that stood at <paramref name="stem"/> goes under this drive.</summary>
    public double Move(double stem, double drive) =>
        Math.Abs(drive - stem) > (Stiction + SlipJump) / 2 ? drive - Math.CopySign((Stiction - SlipJump) / 2, drive - stem) : stem;
}
