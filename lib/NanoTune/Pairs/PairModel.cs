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

    private const double NegligibleInteraction = 0.03;

    // As text, the paths take a quarter of the heap that their JSON members would.
    private readonly string[] _texts = new string[4];
    private readonly double _period;

    public PairModel(double period) => _period = period;

    public double Determinant => (Gains[0] * Gains[3]) - (Gains[1] * Gains[2]);

    /// <summary>Bristol's relative gain of the pairing in use. That of the other pairing is 1 less this.</summary>
    public double RelativeGain => Determinant == 0 ? 0 : Gains[0] * Gains[3] / Determinant;

    /// <summary>The mean response time of the slower loop's own path, in seconds.</summary>
    public double ResponseTime => Elementary.Max(Shapes[0].A1 + Shapes[0].DeadTime, Shapes[3].A1 + Shapes[3].DeadTime);

    /// <summary>The model half way between two others, with its gains multiplied by a factor.</summary>
    public static PairModel Midway(PairModel one, PairModel other, double factor)
    {
        PairModel model = new(one._period);
        for (int path = 0; path < 4; path++)
        {
            ProcessModel p = one.Shapes[path], q = other.Shapes[path];
            model.Gains[path] = factor * (one.Gains[path] + other.Gains[path]) / 2;
            model.Shapes[path] = new ProcessModel(1, (p.A1 + q.A1) / 2, (p.A2 + q.A2) / 2, 0, 0, (p.DeadTime + q.DeadTime) / 2);
        }

        return model;
    }

    /// <summary>Sets a path to exp(−delay·s)/(1 + a1·s + a2·s²), less the half scan of delay that sampling adds.</summary>
    public void SetShape(int path, double a1, double a2, double delay) =>
        Shapes[path] = new ProcessModel(1, a1, a2, 0, 0, Elementary.Max(delay - (_period / 2), 0));

    /// <summary>Writes a path's text, which takes a slice. The sign leads from the deviation to the measurement.</summary>
    public void Describe(int path, int sign) => _texts[path] = new JsonObjectText()
        .Add("gain", sign * Gains[path]).Add("a1", Shapes[path].A1).Add("a2", Shapes[path].A2).Add("delay", Shapes[path].DeadTime)
            .ToString();

    /// <summary>
    /// Sets the fast lag and the dead time of a loop's own path, which pulses tell apart only roughly, by a relay's point.
    /// </summary>
    public void Correct(int loop, FrequencyPoint point)
    {
        double w = point.Frequency, time = Shapes[3 * loop].A1, size = Gains[3 * loop] / point.Magnitude;
        double real2 = (size * size) - (time * time * w * w);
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
    public double Magnitude(int path, double frequency) =>
        Elementary.Abs(Gains[path]) * (frequency == 0 ? 1 : Shapes[path].Magnitude(frequency));

    /// <summary>Rijnsdorp's measure: the gain of the way round through the other loop, against that of the two loops' own paths.</summary>
    public double Interaction(double frequency) =>
        Magnitude(1, frequency) * Magnitude(2, frequency) / ((Magnitude(0, frequency) * Magnitude(3, frequency)) + LoopPair.Tiny);

    /// <summary>The relative gain, the interaction, the fit, and each path as it was last described.</summary>
    public JsonObjectText ToJson() => new JsonObjectText().Add("relative_gain", RelativeGain).Add("interaction", Interaction(0))
        .Add("fit", 1 - Misfit).AddJson("paths", "[" + _texts[0] + "," + _texts[1] + "," + _texts[2] + "," + _texts[3] + "]");
}
