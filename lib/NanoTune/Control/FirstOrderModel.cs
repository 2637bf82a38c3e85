using System;
using NanoTune.Numerics;

namespace NanoTune.Control;

/// <summary>A process as one pole and a dead time. Its direction is the controller's <see cref="ControlAction"/>, so its gain is positive.</summary>
public sealed class FirstOrderModel
{
    /// <summary>Creates a model. An integrator's <paramref name="lag"/> is ignored.</summary>
    /// <exception cref="ArgumentException">The numbers describe no such process.</exception>
    public FirstOrderModel(ModelKind kind, double gain, double lag, double deadTime)
    {
        string? problem = Check(kind, gain, lag, deadTime);
        if (problem != null)
        {
            throw new ArgumentException(problem);
        }

        Kind = kind;
        Gain = gain;
        Lag = kind == ModelKind.Integrating ? 0 : lag;
        DeadTime = deadTime;
    }

    /// <summary>Stable, integrating or unstable.</summary>
    public ModelKind Kind { get; }

    /// <summary>K, in %/%; per second for an integrator.</summary>
    public double Gain { get; }

    /// <summary>T, in seconds; 0 for an integrator.</summary>
    public double Lag { get; }

    /// <summary>L, in seconds.</summary>
    public double DeadTime { get; }

    /// <summary>The names of the kinds, in the order of <see cref="ModelKind"/>.</summary>
    public static string[] KindNames() => new[] { "stable", "integrating", "unstable" };

    /// <summary>Null if the numbers describe a model; otherwise what is wrong with them.</summary>
    public static string? Check(ModelKind kind, double gain, double lag, double deadTime)
    {
        if (!(Elementary.IsFinite(gain + lag + deadTime) && 0 < gain && 0 <= lag && 0 <= deadTime))
        {
            return "a model's gain must be above 0, and its lag and dead time must not be negative";
        }

        return kind == ModelKind.Unstable && lag == 0 ? "an unstable model's lag must be above 0" : null;
    }
}
