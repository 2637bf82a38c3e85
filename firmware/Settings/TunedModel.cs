using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>
/// What a loop's last applied tune found out about the process, as it is stored: the setpoint, and then the packed result.
/// </summary>
internal static class TunedModel
{
    public const int Length = 1 + TuneResult.PackedLength;

    /// <summary>Null if the result has no model.</summary>
    public static float[]? Pack(TuneResult result, double setpoint)
    {
        float[]? packed = result.Pack(), model = packed == null ? null : new float[Length];
        if (model != null)
        {
            model[0] = (float)setpoint;
            packed!.CopyTo(model, 1);
        }

        return model;
    }

    /// <summary>Null if there is none, or its numbers are no model.</summary>
    public static TuneResult? Unpack(float[]? model)
    {
        if (model == null)
        {
            return null;
        }

        float[] packed = new float[TuneResult.PackedLength];
        System.Array.Copy(model, 1, packed, 0, packed.Length);
        return TuneResult.Unpack(packed);
    }

    /// <summary>Where the tune took place, in percent of span.</summary>
    public static double SetpointOf(float[] model) => model[0];

    public static Refusal Missing(int loop) =>
        new(RefusalKind.State, "loop " + loop.ToString() + " has no model; send tune " + loop.ToString()
        + " first, with tune.points 1. A new calibration, direction or actuator setting discards the last one");
}
