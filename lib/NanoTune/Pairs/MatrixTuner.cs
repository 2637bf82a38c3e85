using NanoTune.Control;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>
/// Menani and Koivo's full-matrix PID, as section 4 of Ionescu and others, "Robust PID auto-tuning for the quadruple tank system", gives
/// it.
/// </summary>
/// <remarks>
/// A relay on each of the four paths gives its critical frequency, and the one with the least interaction is the design frequency. The
/// paper has no rule for ρ; here it is the highest that keeps each loop within its goal's Ms. With the right pairing det G(0) is positive,
/// and so is ρ.
/// </remarks>
public sealed class MatrixTuner : PairTuner
{
    private const int Bisections = 11;

    // A path weaker than this, beside its measurement's own, cannot keep a relay going.
    private const double WeakestPath = 0.1;

    // The search for ρ starts from this over the determinant and the response time, and first tries a hundred times as much.
    private const double SafeLoopGain = 0.01, FirstRatio = 100;

    // Equation 6's KI over KD.
    private const double IntegralOverDerivative = 4;

    private readonly PidGains[] _gains = { new() { C = 1 }, new() { C = 1 } };
    private readonly double[] _cross = new double[6];
    private Relay? _relay;
    private SteadyOscillation? _oscillation;
    private int _paths;
    private int _bisections;
    private int _rows = 2;
    private double _frequency;
    private double _safeRho;
    private double _rho;
    private double _ratio = FirstRatio;

    /// <inheritdoc/>
    public override string Name => "menani-koivo";

    internal override void Step()
    {
        if (_oscillation != null)
        {
            SensePath();
            DrivePath(_relay!.Step());
            _oscillation.Step();
        }
    }

    internal override bool Work(out TuneReason failure)
    {
        failure = TuneReason.None;
        if (_oscillation != null)
        {
            return _oscillation.Work() || EndTest(_oscillation, out failure);
        }

        if (PathLoop != null)
        {
            _relay = new Relay(PathLoop);
            _oscillation = new SteadyOscillation(PathLoop, _relay);
        }
        else if (_paths < 4)
        {
            int path = _paths++;
            if (WeakestPath * Pair.Model.Gains[path / 2 * 3] < Elementary.Abs(Pair.Model.Gains[path]))
            {
                OpenPath(path, Pair.Amplitudes[path % 2]);
            }
        }
        else if (_rows < 2)
        {
            SetRow(_rows++);
        }
        else if (_bisections > Bisections)
        {
            Conclude();
        }
        else if (_rho == 0 || !Pair.Sweep.Work())
        {
            Bisect();
        }

        return true;
    }

    private bool EndTest(SteadyOscillation oscillation, out TuneReason failure)
    {
        failure = oscillation.Verdict;
        if (failure == TuneReason.None && !oscillation.IsMeasured)
        {
            return false;
        }

        double frequency = oscillation.Point.Frequency;
        if (failure == TuneReason.None && (_frequency == 0 || Pair.Model.Interaction(frequency) < Pair.Model.Interaction(_frequency)))
        {
            _frequency = frequency;
        }

        // Only the loops' own paths must oscillate.
        failure = _paths is 1 or 4 ? failure : TuneReason.None;
        Pair.Open((_paths - 1) % 2);
        PathLoop = null;
        _relay = null;
        _oscillation = null;
        return true;
    }

    private void Bisect()
    {
        if (_rho == 0)
        {
            _safeRho = SafeLoopGain / (Pair.Model.Determinant * Pair.Model.ResponseTime);
        }
        else if (Pair.Sweep.IsStable
            && Elementary.Sqrt(Pair.Sweep.Ms2[0]) < Pair.Goals[0].Ms && Elementary.Sqrt(Pair.Sweep.Ms2[1]) < Pair.Goals[1].Ms)
        {
            _safeRho = _rho;
        }

        _rho = ++_bisections > Bisections ? _safeRho : _safeRho * _ratio;
        _ratio = Elementary.Sqrt(_ratio);
        _rows = 0;
        Pair.Sweep.Start(_gains, _cross);
    }

    // In two slices.
    private void Conclude()
    {
        if (Pair.Cross == null)
        {
            Pair.Results[0].Gains = _gains[0];
            Pair.Results[1].Gains = _gains[1];
            Pair.Cross = _cross;
            Pair.Report().Add("design_frequency", _frequency).Add("rho", _rho);
        }
        else
        {
            Pair.Results[0].Details!.Add("cross", new[] { CrossText(0), CrossText(1) });
            IsDone = true;
        }
    }

    private JsonObjectText CrossText(int loop) =>
        new JsonObjectText().Add("kp", Pair.CrossGain(loop, 0)).Add("ki", Pair.CrossGain(loop, 1)).Add("kd", Pair.CrossGain(loop, 2));

    // Equations 6 and 7: KI = ρ·adj G(0), KD = KI/4 and Kp = ρ·|adj G(jω)|, element by element.
    private void SetRow(int row)
    {
        PairModel model = Pair.Model;
        int own = 3 - (3 * row), other = 1 + row;
        double ki = _rho * model.Gains[own], kp = Elementary.Max(_rho * model.Magnitude(own, _frequency), PidRange.MinKp);
        _gains[row].Kp = kp;
        _gains[row].Ti = kp / ki;
        _gains[row].Td = ki / (IntegralOverDerivative * kp);
        _cross[3 * row] = _rho * model.Magnitude(other, _frequency);
        _cross[(3 * row) + 2] = (_cross[(3 * row) + 1] = -_rho * model.Gains[other]) / IntegralOverDerivative;
    }
}
