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
    private int _outputAtChange;
    private int _ignoredScans;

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
        _outputAtChange = still == 1 ? loop.Output : _outputAtChange;
        int moved = loop.Output > _outputAtChange ? loop.Output - _outputAtChange : _outputAtChange - loop.Output;
        _ignoredScans = moved >= loop.Amplitude ? _ignoredScans + 1 : 0;
        if (still <= FewestStillScans || loop.IsAtEndOfRange)
        {
            return false;
        }

        bool isOverdue = ResponseScans != 0 && still / ResponsesIgnored > ResponseScans;
        if (sensor.IsStuck || !isOverdue)
        {
            return sensor.IsStuck;
        }

        // With the output at its end, a reading that came to rest gradually only means that the setpoint is out of reach.
        return loop.LikelyCause == TuneReason.Unreachable
            ? sensor.LastStillScans * AbruptStop < ResponseScans
            : _ignoredScans / ResponsesIgnored > ResponseScans || (still > loop.Patience && still / AbruptStop > ResponseScans);
    }
}
