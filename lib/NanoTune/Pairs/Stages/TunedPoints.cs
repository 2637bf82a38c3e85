using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Stages;

/// <summary>One loop's evenly spaced points, what the tune of each found, and what follows for the measurements between them.</summary>
internal sealed class TunedPoints
{
    public readonly PidGains[] Gains;
    public readonly ProcessModel[] Models;

    private readonly double _low;
    private readonly double _spacing;
    private string _json = "";
    private JsonObjectText? _begun;

    public TunedPoints(int count, double low, double high)
    {
        Gains = new PidGains[count];
        Models = new ProcessModel[count];
        _low = low;
        _spacing = (high - low) / (count - 1);
    }

    /// <summary>The points so far, as a JSON array.</summary>
    public string Json => "[" + _json + "]";

    /// <summary>A point's measurement, in percent.</summary>
    public double At(int point) => _low + (point * _spacing);

    /// <summary>The point nearest to a measurement in percent.</summary>
    public int Nearest(double measurement) => (int)Elementary.Round(Place(measurement));

    /// <summary>Keeps a point's gains and model. The points come in rising or in falling order.</summary>
    /// <remarks>Their text takes two slices. False means that this was the first.</remarks>
    public bool Keep(int point, TuneResult result)
    {
        PidGains gains = Gains[point] = result.Gains!;
        Models[point] = result.Model!;
        if (_begun == null)
        {
            _begun = new JsonObjectText().AddJson("at", NumberText.Format(At(point))).AddJson("kp", NumberText.Format(gains.Kp))
                .AddJson("ti", NumberText.Format(gains.Ti));
            return false;
        }

        bool isAbove = point > 0 && Gains[point - 1] != null;
        string text = _begun.Add("td", gains.Td).Add("ty", gains.Ty).Add("ms", result.Margins!.Ms).ToString();
        _json = _json.Length == 0 ? text : isAbove ? _json + "," + text : text + "," + _json;
        _begun = null;
        return true;
    }

    /// <summary>
    /// The gains at a measurement in percent. The setpoint's weight and filter are the gentlest that any point asked for.
    /// </summary>
    public PidGains GainsAt(double measurement)
    {
        double place = Place(measurement);
        int below = Signal.Clamp((int)place, 0, Gains.Length - 2);
        PidGains gains = PidGains.Between(Gains[below], Gains[below + 1], place - below);
        foreach (PidGains point in Gains)
        {
            gains.B = Elementary.Min(gains.B, point.B);
            gains.SetpointLag = Elementary.Max(gains.SetpointLag, point.SetpointLag);
        }

        return gains;
    }

    /// <summary>
    /// How much stronger or weaker than the geometric mean of its neighbours the process may be midway above a point. Its gain is taken
    /// to lie between their harmonic and their arithmetic mean, as it does if it, or its reciprocal, is linear in the measurement.
    /// </summary>
    public double GainDoubt(int below)
    {
        double one = Gains[below].Kp, other = Gains[below + 1].Kp;
        return (one + other) / (2 * Elementary.Sqrt(one * other));
    }

    /// <summary>The search for the margins midway above a point, with the process's gain multiplied by a factor.</summary>
    public MarginSearch SearchMidway(int below, double factor, double period)
    {
        // Each model over its own kp is of the same size near the crossover, so their coefficients can be averaged.
        PidGains gains = GainsAt(At(below) + (_spacing / 2));
        ProcessModel p = Models[below], q = Models[below + 1];
        double x = gains.Kp / (2 * factor * Gains[below].Kp), y = gains.Kp / (2 * factor * Gains[below + 1].Kp);
        double a0 = (x * p.A0) + (y * q.A0), a1 = (x * p.A1) + (y * q.A1), a2 = (x * p.A2) + (y * q.A2), a3 = (x * p.A3) + (y * q.A3);
        a3 = ProcessModel.IsAdmissible(a0, a1, a2, a3) ? a3 : 0;
        return new MarginSearch(new ProcessModel(a0, a1, a2, a3, (p.Zero + q.Zero) / 2, (p.DeadTime + q.DeadTime) / 2), gains, period);
    }

    private double Place(double measurement) => Elementary.Clamp((measurement - _low) / _spacing, 0, Gains.Length - 1);
}
