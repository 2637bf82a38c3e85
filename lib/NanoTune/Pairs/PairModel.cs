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

    // The most that each gain's magnitude may be.
    private readonly double[] _highest = new double[4];

    /// <summary>Whether the gains are known well enough to tell on which side of 0 the relative gain lies.</summary>
    public bool IsPairingClear => Highest(1, 2) < Lowest(0, 3) || Highest(0, 3) < Lowest(1, 2)
        || (Gains[0] * Gains[1] * Gains[2] * Gains[3] < 0 && Highest(0, 3) * Highest(1, 2) < 4 * Lowest(0, 3) * Lowest(1, 2));

    public double Determinant => (Gains[0] * Gains[3]) - (Gains[1] * Gains[2]);

    /// <summary>Bristol's relative gain of the pairing in use. That of the other pairing is 1 less this.</summary>
    public double RelativeGain => Determinant == 0 ? 0 : Gains[0] * Gains[3] / Determinant;

    /// <summary>The mean response time of the slower loop's own path, in seconds.</summary>
    public double Slowness => Elementary.Max(Shapes[0].A1 + Shapes[0].DeadTime, Shapes[3].A1 + Shapes[3].DeadTime);

    public void SetRow(int row, RowFit fit, double period)
    {
        double[] p = fit.Parameters;
        for (int path = 2 * row, at = 0; at < 2; path++, at++)
        {
            double time = 1 / p[at + RowFit.Pole];
            Gains[path] = p[at + RowFit.Slope] * time;
            _highest[path] = Elementary.Abs(Gains[path]) + (Deviations * fit.GainError(at)) + 1e-30;

            // What is not known of a loop's own dead time is counted against it.
            double doubt = at == row ? Elementary.Min(fit.TimeError(at), time) : 0;
            Shapes[path] = new ProcessModel(1, time, p[at + RowFit.Lag] * time, 0, 0, Elementary.Max(p[at + RowFit.Delay] + doubt - (period / 2), 0));
        }

        Misfit = Elementary.Max(Misfit, fit.Misfit);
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
    public JsonObjectText ToJson(LoopPair pair)
    {
        string paths = "";
        for (int path = 0; path < 4; path++)
        {
            ProcessModel shape = Shapes[path];
            paths += (path == 0 ? "[" : ",")
                + new JsonObjectText().Add("gain", pair.SignOf(path / 2) * Gains[path]).Add("a1", shape.A1).Add("a2", shape.A2).Add("delay", shape.DeadTime).ToString();
        }

        return new JsonObjectText().Add("relative_gain", RelativeGain).Add("interaction", Interaction(0)).Add("fit", 1 - Misfit).AddJson("paths", paths + "]");
    }

    private double Highest(int one, int other) => _highest[one] * _highest[other];

    private double Lowest(int one, int other) => Gains[one] * Gains[one] * Gains[other] * Gains[other] / Highest(one, other);
}
