using System;
using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Rules;

/// <summary>Skogestad's SIMC rule for a PI, as section 2 of Shamsuzzoha, Skogestad and Halvorsen's paper on the setpoint overshoot method gives it.</summary>
public static class SimcRule
{
    /// <summary>The "fast and robust" gains, whose closed-loop time constant is the dead time.</summary>
    /// <exception cref="ArgumentException">The model is unstable, or has no dead time or no lag.</exception>
    public static PidGains Gains(FirstOrderModel model) => Gains(model, model.DeadTime);

    /// <summary>The gains for a closed-loop time constant τc, in seconds.</summary>
    /// <exception cref="ArgumentException">The model is unstable or has no lag, or τc and the dead time are both 0.</exception>
    public static PidGains Gains(FirstOrderModel model, double closedLoopTime)
    {
        double horizon = closedLoopTime + model.DeadTime;
        if (!(Elementary.IsFinite(horizon) && 0 <= closedLoopTime && 0 < horizon))
        {
            throw new ArgumentException("the closed-loop time constant must not be negative, and must be above 0 for a model with no dead time");
        }

        // Equations 3 and 4. An integrator is the limit of a long lag.
        return model.Kind switch
        {
            ModelKind.Integrating => new PidGains { Kp = 1 / (model.Gain * horizon), Ti = 4 * horizon },
            ModelKind.Unstable => throw new ArgumentException("SIMC has no rule for an unstable model; use the unified rule"),
            _ when model.Lag == 0 => throw new ArgumentException("SIMC gives a pure delay integral action alone, which needs a kp; give the model a small lag"),
            _ => new PidGains { Kp = model.Lag / (model.Gain * horizon), Ti = Elementary.Min(model.Lag, 4 * horizon) },
        };
    }
}
