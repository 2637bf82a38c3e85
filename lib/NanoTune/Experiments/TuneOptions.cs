using System;
using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Tuning;

/// <summary>What every tune needs to know. Signals are in percent of span, times in seconds.</summary>
public sealed class TuneOptions
{
    /// <summary>The scan period.</summary>
    public double Period { get; set; } = 0.1;

    /// <summary>Where the tune takes place.</summary>
    public double Setpoint { get; set; } = 50;

    /// <summary>Which way the measurement answers the output.</summary>
    public ControlAction Action { get; set; }

    /// <summary>The lowest output allowed.</summary>
    public double OutputMin { get; set; }

    /// <summary>The highest output allowed.</summary>
    public double OutputMax { get; set; } = 100;

    /// <summary>The fastest the output may move, in percent a second; 0 means no limit.</summary>
    public double OutputRate { get; set; }

    /// <summary>The furthest a relay moves the output from the value that holds the setpoint.</summary>
    public double Amplitude { get; set; } = 10;

    /// <summary>The furthest the measurement may stray from the setpoint, once there.</summary>
    public double Limit { get; set; } = 25;

    /// <summary>
    /// The measurement at which the sensor's range ends or a protection trips. Experiments keep their swing well below it.
    /// </summary>
    public double Ceiling { get; set; } = 100;

    /// <summary>The longest the tune may take.</summary>
    public double Timeout { get; set; } = 86400;

    /// <summary>The time between the sensor's readings, if it is known to be slower than the scan; 0 has the tune find it.</summary>
    public double SensorInterval { get; set; }

    /// <summary>The window of a time-proportioned output; 0 for an output that follows at once.</summary>
    public double OutputWindow { get; set; }

    /// <summary>The gains that control the loop as the tune starts, or null if it is in manual.</summary>
    public PidGains? GainsInUse { get; set; }

    /// <summary>The process as a tune at another setpoint found it. The tune then travels at once, by that model.</summary>
    internal ProcessModel? KnownModel { get; set; }

    /// <summary>The sensor as that tune found it.</summary>
    internal SensorTraits? KnownSensor { get; set; }

    /// <summary>
    /// Whether that tune found no play in the actuator. The relay then starts at its full amplitude, and takes a cycle less.
    /// </summary>
    internal bool IsBrief { get; set; }

    /// <summary>Whether the process is known not to be linear, as one that needs a schedule is. A slight misfit is then no news.</summary>
    internal bool IsCurved { get; set; }

    internal void Validate()
    {
        const double Widest = 256;
        const double Smallest = 1e-4;
        Require(Period, PidRange.MinPeriod, PidRange.MaxPeriod, "the period must be from 0.0001 to 600 s");
        Require(Setpoint, -Widest, Widest, "the setpoint must be within 256 % of zero");
        Require(OutputMin, -Widest, Widest, "the lowest output must be within 256 % of zero");
        Require(OutputMax, OutputMin, Widest, "the highest output must be from the lowest to 256 %");
        Require(OutputRate, 0, double.MaxValue, "the output's rate limit must be 0 or more");
        Require(Amplitude, Smallest, Widest, "the amplitude must be above 0 and at most 256 %");
        Require(Limit, Smallest, Widest, "the limit must be above 0 and at most 256 %");
        Require(SensorInterval, 0, double.MaxValue, "the sensor's interval must be 0 or more");
        Require(OutputWindow, 0, double.MaxValue, "the output's window must be 0 or more");
        Require(Timeout, Smallest, double.MaxValue, "the timeout must be above 0");
    }

    private static void Require(double value, double low, double high, string problem)
    {
        if (Elementary.Clamp(value, low, high) != value)
        {
            throw new ArgumentException(problem);
        }
    }
}
