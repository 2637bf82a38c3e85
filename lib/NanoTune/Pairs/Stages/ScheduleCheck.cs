using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Numerics;
using NanoTune.Pairs;
using NanoTune.Tuning;

namespace NanoTune.Stages;

/// <summary>Judges a schedule's gains midway between its points, in slices. Each point's own tune has judged them there.</summary>
/// <remarks>
/// No test was made midway, so the model there is a blend of its neighbours', tried at both ends of the doubt about its gain.
/// </remarks>
internal sealed class ScheduleCheck
{
    /// <summary>The highest sensitivity peak found so far.</summary>
    public double WorstMs;

    /// <summary>Why the gains must not be used, if there is a reason, and the lower of the two points between which it arose.</summary>
    public TuneReason Verdict;

    public int Below;

    // A process this little weaker than its gains were meant for loses no margin to speak of, and is not worth a search.
    private const double SlightDoubt = 1.2;

    private readonly TunedPoints[] _points;
    private readonly float[]? _workspace;
    private readonly PairModel[] _pairModels;
    private readonly double _period;
    private MarginSearch? _search;
    private PairSweep? _sweep;
    private int _case;

    /// <summary>For a pair, it borrows the workspace of the last point's tune, and takes each point's model.</summary>
    public ScheduleCheck(TunedPoints[] points, float[]? workspace, PairModel[] pairModels, double period)
    {
        _points = points;
        _workspace = workspace;
        _pairModels = pairModels;
        _period = period;
    }

    /// <summary>Does one slice. False means that there is a verdict.</summary>
    public bool Work()
    {
        if (_search != null)
        {
            if (!_search.Work())
            {
                Judge(_search.Margins);
            }
        }
        else if (_sweep != null)
        {
            if (!_sweep.Work())
            {
                double ms = Elementary.Sqrt(Elementary.Max(_sweep.Ms2[0], _sweep.Ms2[1]));
                Judge(new LoopMargins { IsStable = _sweep.IsStable, Ms = ms, WorstMs = ms });
            }
        }
        else if (Verdict == TuneReason.None && _case < 2 * (_pairModels.Length - 1))
        {
            Below = _case / 2;
            double doubt = Elementary.Max(_points[0].GainDoubt(Below), _points[_points.Length - 1].GainDoubt(Below));
            BeginCase(_case++ % 2 == 0 ? doubt : 1 / doubt);
            _case += _case % 2 == 1 && doubt < SlightDoubt ? 1 : 0;
        }
        else
        {
            return false;
        }

        return true;
    }

    private void BeginCase(double factor)
    {
        if (_workspace == null)
        {
            _search = _points[0].SearchMidway(Below, factor, _period);
            return;
        }

        _sweep = new PairSweep(PairModel.Midway(_pairModels[Below], _pairModels[Below + 1], factor), _workspace, _period);
        _sweep.Start(new[] { MidwayGains(_points[0]), MidwayGains(_points[1]) }, null);
    }

    private PidGains MidwayGains(TunedPoints points) => points.GainsAt((points.At(Below) + points.At(Below + 1)) / 2);

    private void Judge(LoopMargins margins)
    {
        WorstMs = Elementary.Max(WorstMs, margins.Ms);
        Verdict = GainCheck.Judge(margins, _points[0].Models[Below]);
        _search = null;
        _sweep = null;
    }
}
