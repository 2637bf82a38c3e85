namespace NanoTune.Cli.Fit.Models;

/// <summary>A model without its gain, in seconds. A lag that its <see cref="ModelForm"/> lacks is 0.</summary>
internal sealed record Dynamics(ModelForm Form, double Lag, double MinorLag, double DeadTime)
{
    /// <summary>A second-order model's 1/ω0.</summary>
    public double NaturalTime => Math.Sqrt(Lag * MinorLag);

    /// <summary>A second-order model's ζ.</summary>
    public double Damping => 0.5 * Math.Sqrt(Lag / MinorLag);

    /// <summary>A second-order model's longer and shorter time constant; NaN if it rings.</summary>
    public (double Longer, double Shorter) TimeConstants
    {
        get
        {
            double longer = 0.5 * Lag * (1 + Math.Sqrt(1 - (4 * MinorLag / Lag)));
            return (longer, Lag * MinorLag / longer);
        }
    }

    /// <summary>The exact change of the output and its rate over a time in which the input is held.</summary>
    public Transition Over(double seconds)
    {
        if (Form == ModelForm.FirstOrder)
        {
            double kept = Math.Exp(-seconds / Lag);
            return new Transition(seconds, kept, 0, 1 - kept, 0, 0, 0);
        }

        if (Form == ModelForm.Integrating)
        {
            double lost = 1 - Math.Exp(-seconds / MinorLag);
            return new Transition(seconds, 1, MinorLag * lost, seconds - (MinorLag * lost), 0, 1 - lost, lost);
        }

        // The poles are −decay ± offset.
        double decay = 0.5 / MinorLag, stiffness = 1 / (Lag * MinorLag);
        double square = (decay * decay) - stiffness;
        double offset = Math.Max(Math.Sqrt(Math.Abs(square)), 1e-6 * decay);
        double even, odd;
        if (square < 0)
        {
            (double sin, double cos) = Math.SinCos(offset * seconds);
            double envelope = Math.Exp(-decay * seconds);
            (even, odd) = (envelope * cos, envelope * sin / offset);
        }
        else
        {
            double slow = Math.Exp(-stiffness / (decay + offset) * seconds), fast = Math.Exp(-(decay + offset) * seconds);
            (even, odd) = ((slow + fast) / 2, (slow - fast) / (2 * offset));
        }

        return new Transition(seconds, even + (decay * odd), odd, 1 - even - (decay * odd), -stiffness * odd, even - (decay * odd), stiffness * odd);
    }

    /// <summary>The shares of the output (Y), its rate (V) and the input (U) in the next output and the next rate.</summary>
    internal readonly record struct Transition(double Seconds, double YFromY, double YFromV, double YFromU, double VFromY, double VFromV, double VFromU)
    {
        // A decay must stop short of the denormal numbers, which are a hundred times slower.
        private const double Negligible = 1e-100;

        public (double Y, double V) Apply((double Y, double V) state, double input)
        {
            double y = (YFromY * state.Y) + (YFromV * state.V) + (YFromU * input), v = (VFromY * state.Y) + (VFromV * state.V) + (VFromU * input);
            return (Math.Abs(y) < Negligible ? 0 : y, Math.Abs(v) < Negligible ? 0 : v);
        }
    }
}
