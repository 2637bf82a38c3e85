using System;
using System.Threading;
using NanoTune.Firmware;
using Collector = nanoFramework.Runtime.Native.GC;

namespace NanoTune.Boards.Esp32;

/// <summary>
/// Gives the firmware the processor, serves the inputs and the heap in between, sleeps when it can, and outlives any exception.
/// </summary>
internal sealed class MainLoop
{
    // A sleep lasts until the next 10 ms tick, so the last stretch before a scan is spent polling.
    private const int ShortestSleepMicroseconds = 12_000;
    private const int ReportMicroseconds = 1_000_000;

    // A reading averages the time before its scan, but no more of it than this, since half of that is delay.
    private const int LongestAverageMicroseconds = 100_000;

    // The bytes of garbage that are reckoned for a piece of work. A slice of the firmware's may fill the heap. A scan leaves none, but one
    // slice follows it unseen; any that leaves much is followed by more.
    private const int MostGarbage = 1_000_000;
    private const int SensorGarbage = 250;
    private const int ScanGarbage = 100;
    private const int CollectionsPerCompaction = 8;

    private readonly Esp32Board _board;
    private readonly Device _device;
    private readonly bool _reportsStatus;
    private int _lastReport;
    private int _lastWait = -1;
    private int _conversionSpacing;
    private int _garbage = MostGarbage;
    private int _collections;

    // Whether the firmware has had no work since the last scan.
    private bool _isAtRest;

    public MainLoop(Esp32Board board, Device device)
    {
        _board = board;
        _device = device;
        _reportsStatus = board.IsSimulated && !board.Terminal.IsOnUsb;
        _lastReport = board.Microseconds - ReportMicroseconds;

        // Otherwise the runtime prints a line at every collection, and waits for it to leave.
        Collector.EnableGCMessages(false);
    }

    /// <summary>One pass, which never throws.</summary>
    public void Turn()
    {
        try
        {
            // A collection beneath an inlined call can crash the interpreter. So the heap is emptied before it can fill, and from this very
            // method, which its try block keeps from being inlined.
            if (_garbage >= _board.FreeBytes / 4 || _board.IsCompactionDue)
            {
                _board.FreeBytes = (int)Collector.Run(TakeCompaction());
                _garbage = 0;
            }

            bool isBusy = _device.Poll();
            int wait = _device.MicrosecondsToNextScan;
            bool hasScanned = wait > _lastWait;
            _garbage += !isBusy ? 0 : hasScanned && _isAtRest && wait > ShortestSleepMicroseconds ? ScanGarbage : MostGarbage;
            _isAtRest = hasScanned || (_isAtRest && !isBusy);
            _garbage += _board.Sample(CountDueConversions(wait)) ? SensorGarbage : 0;
            if (!isBusy && _device.MicrosecondsToNextScan > ShortestSleepMicroseconds)
            {
                Idle();
            }
        }
        catch (Exception exception)
        {
            _garbage = MostGarbage;
            Report(exception);
        }
    }

    private bool TakeCompaction()
    {
        bool compacts = (++_collections >= CollectionsPerCompaction || _board.IsCompactionDue) && !_board.Modbus.IsSending;
        if (compacts)
        {
            _collections = 0;
            _board.IsCompactionDue = false;
        }

        return compacts;
    }

    // Spreads a reading's conversions evenly over the wait for a scan, and leaves its last tenth free.
    private int CountDueConversions(int wait)
    {
        if (wait > _lastWait)
        {
            _conversionSpacing = ((wait < LongestAverageMicroseconds ? wait : LongestAverageMicroseconds) / (AdcInput.Conversions + 2)) + 1;
        }

        _lastWait = wait;
        return Signal.Clamp(AdcInput.Conversions + 1 - (wait / _conversionSpacing), 0, AdcInput.Conversions);
    }

    private void Idle()
    {
        // While the USB port is the debugger's, a DevKit with no adapter has only this to show.
        if (_reportsStatus && IsReportDue())
        {
            _garbage = MostGarbage;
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
