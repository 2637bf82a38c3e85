using NanoTune.Control;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>Menani and Koivo's full-matrix PID, as section 4 of Ionescu and others, "Robust PID auto-tuning for the quadruple tank system", gives it.</summary>
/// <remarks>
/// A relay on each of the four paths gives its critical frequency, and the one with the least interaction is the design frequency. The paper
/// has no rule for ρ; here it is the highest that keeps each loop within its goal's Ms. With the right pairing det G(0) is positive, and so is ρ.
/// </remarks>
public sealed class MatrixTuner : PairTuner
{
    private const int Bisections = 11;

    // A path weaker than this, beside its measurement's own, cannot keep a relay going.
    private const double WeakestPath = 0.1;

    private readonly PidGains[] _gains = { new() { C = 1 }, new() { C = 1 } };
    private readonly double[] _cross = new double[6];
    private LoopPair _pair = null!;
    private PairSweep _sweep = null!;
    private PathLoop? _nextPath;
    private PathLoop? _path;
    private Relay _relay = null!;
    private SteadyOscillation _oscillation = null!;
    private int _paths;
    private int _bisections;
    private int _rows = 2;
    private double _frequency;
    private double _safeRho;
    private double _rho;
    private double _ratio = 100;

    /// <inheritdoc/>
    public override string Name => "menani-koivo";

    internal override void Begin(LoopPair pair, PairSweep sweep)
    {
        _pair = pair;
        _sweep = sweep;
    }

    internal override void Step()
    {
        if (_path != null)
        {
            _path.Sense();
            _path.Drive(_relay.Step());
            _oscillation.Step();
        }
    }

    internal override bool Work()
    {
        if (_path != null)
        {
            return _oscillation.Work() || EndTest(_path.Loop.Failure);
        }

        if (_nextPath != null)
        {
            _relay = new Relay(_nextPath.Loop);
            _oscillation = new SteadyOscillation(_nextPath.Loop, _relay);
            _path = _nextPath;
            _nextPath = null;
        }
        else if (_paths < 4)
        {
            OpenPath(_paths++);
        }
        else if (_rows < 2)
        {
            SetRow(_rows++);
        }
        else if (_bisections > Bisections)
        {
            Conclude();
        }
        else if (_rho == 0 || !_sweep.Work())
        {
            Bisect();
        }

        return true;
    }

    private void OpenPath(int path)
    {
        double[] gains = _pair.Model.Gains;
        if (WeakestPath * gains[path / 2 * 3] < Elementary.Abs(gains[path]))
        {
            _nextPath = new PathLoop(_pair, path, _pair.Amplitudes[path % 2]);
        }
    }

    private bool EndTest(TuneReason failure)
    {
        if (failure == TuneReason.None && !_oscillation.IsMeasured)
        {
            return false;
        }

        double frequency = _oscillation.Point.Frequency;
        if (failure == TuneReason.None && (_frequency == 0 || _pair.Model.Interaction(frequency) < _pair.Model.Interaction(_frequency)))
        {
            _frequency = frequency;
        }

        // Only the loops' own paths must oscillate.
        _pair.Failure = _paths is 1 or 4 ? failure : TuneReason.None;
        _pair.Open((_paths - 1) % 2);
        _path = null;
        return true;
    }

    private void Bisect()
    {
        if (_rho == 0)
        {
            _safeRho = 0.01 / (_pair.Model.Determinant * _pair.Model.Slowness);
        }
        else if (_sweep.IsStable && Elementary.Sqrt(_sweep.Ms2[0]) < _pair.Goals[0].Ms && Elementary.Sqrt(_sweep.Ms2[1]) < _pair.Goals[1].Ms)
        {
            _safeRho = _rho;
        }

        _rho = ++_bisections > Bisections ? _safeRho : _safeRho * _ratio;
        _ratio = Elementary.Sqrt(_ratio);
        _rows = 0;
        _sweep.Start(_gains, _cross);
    }

    private void Conclude()
    {
        _pair.Results[0].Gains = _gains[0];
        _pair.Results[1].Gains = _gains[1];
        _pair.Cross = _cross;
        _pair.Report().Add("design_frequency", _frequency).Add("rho", _rho).Add("cross", new[] { CrossText(0), CrossText(1) });
        IsDone = true;
    }

    private JsonObjectText CrossText(int loop) => new JsonObjectText().Add("kp", _pair.CrossGain(loop, 0)).Add("ki", _pair.CrossGain(loop, 1)).Add("kd", _pair.CrossGain(loop, 2));

    // Equations 6 and 7: KI = ρ·adj G(0), KD = KI/4 and Kp = ρ·|adj G(jω)|, element by element.
    private void SetRow(int row)
    {
        PairModel model = _pair.Model;
        int own = 3 - (3 * row), other = 1 + row;
        double ki = _rho * model.Gains[own], kp = Elementary.Max(_rho * model.Magnitude(own, _frequency), PidRange.MinKp);
        _gains[row].Kp = kp;
        _gains[row].Ti = kp / ki;
        _gains[row].Td = ki / (4 * kp);
        _cross[3 * row] = _rho * model.Magnitude(other, _frequency);
        _cross[(3 * row) + 2] = (_cross[(3 * row) + 1] = -_rho * model.Gains[other]) / 4;
    }
}
