using NanoTune.Experiments;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Text;

namespace NanoTune.Pairs;

/// <summary>The four paths from the outputs to the deviations. Path 2·i + j leads from output j to loop i's deviation.</summary>
internal sealed class PairModel
{
    /// <summary>Each path's steady-state gain, with its sign.</summary>
    public readonly double[] Gains = new double[4];

    /// <summary>Each path's dynamics, with a gain of 1.</summary>
    public readonly ProcessModel[] Shapes = new ProcessModel[4];

    /// <summary>The worse row's <see cref="RowFit.Misfit"/>.</summary>
    public double Misfit;

    private const double Deviations = 1.5;
    private const double NegligibleInteraction = 0.03;

    private readonly LoopPair _pair;
    private readonly JsonObjectText[] _texts = new JsonObjectText[4];

    // The square of how far the logarithm of the steady-state interaction may be off.
    private double _doubt2;

    public PairModel(LoopPair pair) => _pair = pair;

    /// <summary>Whether the gains are known well enough to tell on which side of 0 the relative gain lies. It changes sides where the interaction is 1.</summary>
    public bool IsPairingClear =>
        Elementary.Sqrt(_doubt2) < Elementary.Max(Elementary.Abs(Elementary.Log(SteadyInteraction + 1e-30)), Gains[0] * Gains[1] * Gains[2] * Gains[3] < 0 ? 1 : 0);

    public double Determinant => (Gains[0] * Gains[3]) - (Gains[1] * Gains[2]);

    /// <summary>Bristol's relative gain of the pairing in use. That of the other pairing is 1 less this.</summary>
    public double RelativeGain => Determinant == 0 ? 0 : Gains[0] * Gains[3] / Determinant;

    /// <summary>The mean response time of the slower loop's own path, in seconds.</summary>
    public double Slowness => Elementary.Max(Shapes[0].A1 + Shapes[0].DeadTime, Shapes[3].A1 + Shapes[3].DeadTime);

    private double SteadyInteraction => Elementary.Abs(Gains[1] * Gains[2]) / (Elementary.Abs(Gains[0] * Gains[3]) + 1e-30);

    /// <summary>Takes a path from the finished fit of its row.</summary>
    public void SetPath(int path, RowFit fit)
    {
        double[] p = fit.Parameters;
        int at = path % 2;
        double time = 1 / p[at + RowFit.Pole];
        Gains[path] = p[at + RowFit.Slope] * time;
        double error = Elementary.Log(1 + (Deviations * fit.GainErrors[at] / (Elementary.Abs(Gains[path]) + 1e-30)));
        _doubt2 += error * error;

        // What is not known of a loop's own dead time is counted against it.
        SetShape(path, time, p[at + RowFit.Lag] * time, p[at + RowFit.Delay] + (at == path / 2 ? Elementary.Min(fit.TimeErrors[at], time) : 0));
        Misfit = Elementary.Max(Misfit, fit.Misfit);
    }

    /// <summary>Sets the fast lag and the dead time of a loop's own path, which pulses tell apart only roughly, by a point that a relay measured.</summary>
    public void Correct(int loop, FrequencyPoint point)
    {
        double w = point.Frequency, time = Shapes[3 * loop].A1, size = Gains[3 * loop] / point.Magnitude, real2 = (size * size) - (time * time * w * w);
        if (Interaction(w) < NegligibleInteraction && 1 < real2)
        {
            double real = -Elementary.Sqrt(real2), delay = -(point.Phase + Elementary.Atan2(time * w, real)) / w;
            SetShape(3 * loop, time, (1 - real) / (w * w), delay);
        }
    }

    /// <summary>A loop's own path, whose gain must be positive.</summary>
    public ProcessModel Own(int loop)
    {
        ProcessModel shape = Shapes[3 * loop];
        double scale = 1 / Gains[3 * loop];
        return new ProcessModel(scale, scale * shape.A1, scale * shape.A2, 0, 0, shape.DeadTime);
    }

    /// <summary>A path's gain at a frequency in radians a second.</summary>
    public double Magnitude(int path, double frequency) => Elementary.Abs(Gains[path]) * Shapes[path].Magnitude(frequency);

    /// <summary>Rijnsdorp's measure: the gain of the way round through the other loop, against that of the two loops' own paths.</summary>
    public double Interaction(double frequency) => Magnitude(1, frequency) * Magnitude(2, frequency) / ((Magnitude(0, frequency) * Magnitude(3, frequency)) + 1e-30);

    /// <summary>The relative gain, the interaction, and each path as gain·exp(−delay·s)/(1 + a1·s + a2·s²) to the measurement itself.</summary>
    public JsonObjectText ToJson() => new JsonObjectText().Add("relative_gain", RelativeGain).Add("interaction", SteadyInteraction).Add("fit", 1 - Misfit).Add("paths", _texts);

    private void SetShape(int path, double a1, double a2, double delay)
    {
        ProcessModel shape = Shapes[path] = new ProcessModel(1, a1, a2, 0, 0, Elementary.Max(delay - (_pair.Period / 2), 0));
        _texts[path] = new JsonObjectText().Add("gain", _pair.SignOf(path / 2) * Gains[path]).Add("a1", a1).Add("a2", a2).Add("delay", shape.DeadTime);
    }
}
