using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Identification;

/// <summary>Reduces a <see cref="ProcessModel"/> to one pole and a dead time, in slices.</summary>
/// <remarks>
/// The result keeps the static gain, and matches gain and phase where the lag is 135°, near a well-tuned loop's crossover. Matching at 180°
/// would hide a second slow lag, which costs phase far below there. Half a scan counts as dead time.
/// </remarks>
internal sealed class ModelReduction
{
    // The unified rule needs a lag, and next to a pure delay this much is hardly seen.
    private const double LeastLagAngle = 0.4;

    private readonly ProcessModel _process;
    private readonly PhaseSearch _search;
    private readonly double _halfScan;
    private readonly double _usualFrequency;

    /// <summary>Prepares the reduction of a model from an experiment that oscillated at this frequency, in radians a second.</summary>
    public ModelReduction(ProcessModel process, double period, double frequency)
    {
        _process = process;
        _halfScan = period / 2;
        _usualFrequency = 0.6 * frequency;
        _search = new PhaseSearch(process, _halfScan, -0.75 * Elementary.Pi, frequency / 2, 16);
    }

    /// <summary>Does one slice. Null means that there is more to do.</summary>
    public FirstOrderModel? Work()
    {
        if (_search.Work())
        {
            return null;
        }

        double w = _process.A0 < 0 || !_search.IsFound ? _usualFrequency : _search.Frequency;
        double magnitude = _process.Magnitude(w), lagAngle = (_halfScan * w) - _process.Phase(w);
        if (_process.A0 == 0)
        {
            return new FirstOrderModel(ModelKind.Integrating, magnitude * w, 0, Elementary.Max((lagAngle - (Elementary.Pi / 2)) / w, _halfScan));
        }

        double gain = 1 / Elementary.Abs(_process.A0), fall = gain / magnitude;
        double tangent = Elementary.Max(Elementary.Sqrt(Elementary.Max((fall * fall) - 1, 0)), LeastLagAngle);
        double deadTime = (lagAngle - Elementary.Atan2(tangent, _process.A0 < 0 ? -1 : 1)) / w;
        return new FirstOrderModel(_process.A0 < 0 ? ModelKind.Unstable : ModelKind.Stable, gain, tangent / w, Elementary.Max(deadTime, _halfScan));
    }
}
