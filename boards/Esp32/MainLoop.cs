using System;
using System.Threading;
using NanoTune.Firmware;

namespace NanoTune.Boards.Esp32;

/// <summary>Gives the firmware the processor, sleeps when it has nothing to do, and outlives any exception.</summary>
internal sealed class MainLoop
{
    // A sleep lasts until the next 10 ms tick, so the last stretch before a scan is spent polling.
    private const int ShortestSleepMicroseconds = 12_000;
    private const int ReportMicroseconds = 1_000_000;

    private readonly Esp32Board _board;
    private readonly Device _device;
    private readonly bool _reportsStatus;
    private int _lastReport;

    public MainLoop(Esp32Board board, Device device)
    {
        _board = board;
        _device = device;
        _reportsStatus = board.IsSimulated;
        _lastReport = board.Microseconds - ReportMicroseconds;
    }

    /// <summary>One pass, which never throws.</summary>
    public void Turn()
    {
        try
        {
            if (!_device.Poll() && _device.MicrosecondsToNextScan > ShortestSleepMicroseconds)
            {
                Idle();
            }
        }
        catch (Exception exception)
        {
            Report(exception);
        }
    }

    private void Idle()
    {
        // A bare DevKit has no console adapter, only the debugger's output on its USB port.
        if (_reportsStatus && IsReportDue())
        {
            Console.WriteLine(_device.Execute("status"));
        }
        else
        {
            Thread.Sleep(1);
        }
    }

    // The firmware turns its own exceptions into a fault. If one gets this far and the scans stop, the dead-man circuit cuts the actuators.
    private void Report(Exception exception)
    {
        try
        {
            if (IsReportDue())
            {
                Console.WriteLine("NanoTune caught " + exception.Message);
            }
        }
        catch (Exception)
        {
            // With no memory even for the message, carrying on is all that is left.
        }
    }

    private bool IsReportDue()
    {
        int now = _board.Microseconds;
        if ((uint)(now - _lastReport) < ReportMicroseconds)
        {
            return false;
        }

        _lastReport = now;
        return true;
    }
}
