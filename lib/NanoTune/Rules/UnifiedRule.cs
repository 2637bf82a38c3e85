using System;
using NanoTune.Control;
using NanoTune.Numerics;
using NanoTune.Text;

namespace NanoTune.Rules;

/// <summary>
/// The series PID kc·(1 + Ti·s)(1 + Td·s)/(Ti·s·(1 + α·Td·s)) that approximates a <see cref="SmithPredictor"/>, from Normey-Rico and Guzmán,
/// "Unified PID tuning approach for stable, integrative and unstable dead-time processes".
/// </summary>
public sealed class UnifiedRule
{
    private readonly double _closedLoopTime;

    private UnifiedRule(FirstOrderModel model, double to)
    {
        double t = model.Lag, l = model.DeadTime;
        double gainDivisor, alphaDivisor;
        if (model.Kind == ModelKind.Integrating)
        {
            // Equations 5 and 6.
            Ti = (2 * to) + l;
            alphaDivisor = to + (0.5 * l * (4 + (l / to)));
            gainDivisor = to * alphaDivisor;
        }
        else if (model.Kind == ModelKind.Stable)
        {
            // Equations 2 to 4.
            Ti = t - (((2 * t) - l) * (t - to) * (t - to) / (((2 * t) + l) * t));
            gainDivisor = l + (2 * to) - Ti;
            alphaDivisor = l + to + (l * Ti / (2 * to)) - (to * l / (2 * t));
        }
        else
        {
            // Equations 7 to 9.
            Ti = ((to * ((2 * t) + to) * (2 + (l / t))) + (2 * l * t)) / ((2 * t) - l);
            double delta = (to * to) - (t * (l + (to * (2 + (to / t))) - Ti));
            gainDivisor = delta / t;
            alphaDivisor = delta / to;
        }

        _closedLoopTime = to;
        Td = l / 2;
        Kc = 0 < gainDivisor ? Ti / (model.Gain * gainDivisor) : 0;
        Alpha = 0 < alphaDivisor ? to / alphaDivisor : 0;
    }

    /// <summary>The series gain, in %/%.</summary>
    public double Kc { get; }

    /// <summary>The series integral time, in seconds.</summary>
    public double Ti { get; }

    /// <summary>The series derivative time, in seconds.</summary>
    public double Td { get; }

    /// <summary>The derivative filter's time constant over <see cref="Td"/>.</summary>
    public double Alpha { get; }

    /// <summary>Applies the rule for a closed-loop time constant To, in seconds.</summary>
    /// <exception cref="ArgumentException"><see cref="Check"/> finds a problem.</exception>
    public static UnifiedRule For(FirstOrderModel model, double closedLoopTime)
    {
        string? problem = Check(model, closedLoopTime);
        return problem == null ? new UnifiedRule(model, closedLoopTime) : throw new ArgumentException(problem);
    }

    /// <summary>A To in seconds that gives a sensitivity peak near 1.7, where the model allows one so low.</summary>
    /// <remarks>
    /// It runs from 0.35·L for a pure delay to the 2.7·L of the paper's integrating case. Beyond a few times a short lag, the Padé approximation
    /// behind the rule breaks down.
    /// </remarks>
    public static double DefaultClosedLoopTime(FirstOrderModel model)
    {
        double t = model.Lag, l = model.DeadTime;
        return model.Kind != ModelKind.Stable || l == 0 ? 2.7 * l : Elementary.Min(l * ((0.35 * l) + (0.8 * t)) / (l + (0.3 * t)), 2.5 * t);
    }

    /// <summary>Null if the rule has a PID for this model and To; otherwise why not.</summary>
    public static string? Check(FirstOrderModel model, double closedLoopTime)
    {
        if (model.Kind == ModelKind.Unstable && 2 * model.Lag <= model.DeadTime)
        {
            return "no PID can hold an unstable process whose dead time L (" + NumberText.Format(model.DeadTime, 4) + " s) is at least twice its lag T ("
                + NumberText.Format(model.Lag, 4) + " s); the rule needs L < 2T";
        }

        if (!(Elementary.IsFinite(closedLoopTime) && 0 < closedLoopTime) || (model.Kind == ModelKind.Stable && model.Lag == 0))
        {
            return "To must be above 0, and so must a stable model's lag";
        }

        UnifiedRule rule = new(model, closedLoopTime);
        return 0 < rule.Kc && 0 < rule.Alpha ? null : "To (" + NumberText.Format(closedLoopTime, 4) + " s) is too long for this model's lag, and the rule's gain turns negative; choose a shorter one";
    }

    /// <summary>The PID that stands in for a predictor. Where the rule has none for a To, it is that for the default one, or else proportional alone.</summary>
    public static PidGains Nearest(FirstOrderModel model, double closedLoopTime)
    {
        double time = Check(model, closedLoopTime) == null ? closedLoopTime : DefaultClosedLoopTime(model);
        return Check(model, time) == null ? new UnifiedRule(model, time).Gains() : new PidGains { Kp = 0.3 / model.Gain };
    }

    /// <summary>The same controller in the form of <see cref="PidGains"/>, with the reference filter (1 + To·s)/(1 + Ti·s) of the paper's figure 2.</summary>
    public PidGains Gains()
    {
        double filter = Alpha * Td;
        double ti = Ti + Td - filter;
        PidGains gains;
        if (filter <= Td && filter <= Ti)
        {
            gains = new PidGains { Kp = Kc * ti / Ti, Ti = ti, Td = (Ti - filter) * (Td - filter) / ti, Tf = filter, C = 1 };
        }
        else
        {
            // A filter slower than a zero would need a negative td. On the measurement instead, it gives the very same feedback.
            gains = new PidGains { Kp = Kc * (Ti + Td) / Ti, Ti = Ti + Td, Td = Ti * Td / (Ti + Td), Ty = filter };
        }

        if (_closedLoopTime < Ti)
        {
            gains.SetpointLead = _closedLoopTime;
            gains.SetpointLag = Ti;
        }

        return gains;
    }
}
