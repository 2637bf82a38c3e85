using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>What ends any tune, of one loop or of two, in any phase: the limit, the timeout and a reading that has stuck.</summary>
internal sealed class TuneGuard
{
    /// <summary>The deviations allowed. Until the process has reached the setpoint, any is.</summary>
    public int Lowest = -2 * Signal.Limit, Highest = 2 * Signal.Limit;

    /// <summary>The scans within which the process is known to answer a move of the output; 0 if it is not known to.</summary>
    public int ResponseScans;

    // Two false readings in a row get past the sensor's filter as one.
    private const int ReadingsBeyondLimit = 3;

    // A quiet reading is stuck once it has ignored the output for so many response times.
    private const int ResponsesIgnored = 3;

    // No process stops dead after changing this often within its response time.
    private const int AbruptStop = 10;
    private const int FewestStillScans = 30;

    private readonly ExperimentLoop _loop;
    private int _scansBeyondLimit;

    // The output when the reading last changed, and its lowest since. A rise counts from there.
    private int _outputAtChange;
    private int _lowestOutput;
    private int _responseScans;

    // The scans for which a move of the output has been ignored. A move of two amplitudes or more counts double.
    private int _ignoredDose;

    public TuneGuard(ExperimentLoop loop) => _loop = loop;

    /// <summary>From now on the deviation must stay within this of 0.</summary>
    public void Arm(int limit) => Lowest = -(Highest = limit);

    /// <summary>Takes a scan that the loop has sensed, and says why the tune must end, if it must.</summary>
    public TuneReason Check()
    {
        ExperimentLoop loop = _loop;
        if (loop.Deviation > Highest || loop.Deviation < Lowest)
        {
            if (++_scansBeyondLimit > (ReadingsBeyondLimit - 1) * loop.Sensor.Interval)
            {
                return loop.LikelyCause is TuneReason.WrongDirection or TuneReason.Unreachable ? loop.LikelyCause : TuneReason.Limit;
            }
        }
        else
        {
            _scansBeyondLimit = 0;
        }

        return loop.Scans >= loop.Timeout ? (loop.LikelyCause == TuneReason.None ? TuneReason.Timeout : loop.LikelyCause)
            : loop.Sensor.StillScans > 0 && IsStuck(loop) ? TuneReason.StuckReading
            : TuneReason.None;
    }

    private bool IsStuck(ExperimentLoop loop)
    {
        SensorFilter sensor = loop.Sensor;
        int still = sensor.StillScans;
        if (still == 1)
        {
            _outputAtChange = _lowestOutput = loop.Output;
            _responseScans = _ignoredDose = 0;
        }

        // What an experiment makes of a still reading is not to be trusted, so the response time is the one known when it stopped.
        _responseScans = _responseScans == 0 || ResponseScans == 0 ? ResponseScans : _responseScans;
        int moved = loop.Output - _outputAtChange;
        _lowestOutput = Signal.Least(_lowestOutput, loop.Output);
        int size = Signal.Most(-moved, loop.Output - _lowestOutput);
        _ignoredDose += size < loop.Amplitude || _responseScans == 0 ? 0 : size < 2 * loop.Amplitude ? 1 : 2;
        if (still <= FewestStillScans)
        {
            return false;
        }

        // At an end of its range a reading need only answer a move towards the setpoint.
        bool isDeaf = _ignoredDose / ResponsesIgnored > _responseScans;
        if (loop.IsAtEndOfRange)
        {
            return isDeaf && (moved ^ loop.Deviation) < 0;
        }

        if (isDeaf || sensor.IsStuck)
        {
            return true;
        }

        // With the output at its end, a reading that came to rest gradually only means that the setpoint is out of reach.
        return _responseScans != 0 && still / ResponsesIgnored > _responseScans && (loop.LikelyCause == TuneReason.Unreachable
            ? sensor.LastStillScans * AbruptStop < _responseScans
            : still > loop.Patience && still / AbruptStop > _responseScans);
    }
}
