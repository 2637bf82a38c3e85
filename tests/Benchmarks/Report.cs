using System;
using NanoTune.Text;

namespace NanoTune.Benchmarks;

/// <summary>Prints the figures, and counts the budgets that they meet and miss.</summary>
internal sealed class Report
{
    private const int NameWidth = 34;
    private const int ColumnWidth = 11;

    private int _passed;
    private int _failed;

    public static void Heading() => Line("Times in units", "scans", "mean scan", "worst scan", "worst work", "total", "allocating", "peak bytes");

    public static void Unit(double ticks) => Console.WriteLine("One unit, a step of a plain float PID, is " + NumberText.Format(ticks / 10, 3) + " us here.");

    public static void Row(Measurement figures) => Line(
        figures.Failure == null ? figures.Name : figures.Name + " failed: " + figures.Failure,
        figures.Memory.Scans.ToString(),
        NumberText.Fixed(figures.MeanScan, 1),
        NumberText.Fixed(figures.WorstScan, 1),
        NumberText.Fixed(figures.WorstSlice, 1),
        NumberText.Fixed(figures.Total, 0),
        figures.Memory.IsTrustworthy ? figures.Memory.AllocatingScans.ToString() : "unknown",
        figures.Memory.PeakBytes.ToString());

    public static void Command(string line, double units) => Line("the command " + line, "", "", "", NumberText.Fixed(units, 0));

    public void Budget(string what, double figure, double most)
    {
        bool met = figure <= most;
        _passed += met ? 1 : 0;
        _failed += met ? 0 : 1;
        Console.WriteLine((met ? "pass  " : "FAIL  ") + what + ": " + NumberText.Format(figure, figure < 1000 ? 3 : 6) + ", at most " + NumberText.Format(most));
    }

    public void End() => Console.WriteLine(_passed + " passed, " + _failed + " failed");

    private static void Line(string name, params string[] columns)
    {
        string line = name.PadRight(NameWidth);
        foreach (string column in columns)
        {
            line += column.PadLeft(ColumnWidth);
        }

        Console.WriteLine(line);
    }
}
