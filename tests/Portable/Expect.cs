using NanoTune.Numerics;
using NanoTune.Text;

namespace NanoTune.Tests;

/// <summary>The numeric assertions that nanoFramework.TestFramework lacks. Each fails on NaN, on both runtimes.</summary>
public static class Expect
{
    public static void Near(double expected, double actual, double tolerance, string what = "value") =>
        Between(expected - tolerance, expected + tolerance, actual, what);

    public static void WithinPercent(double expected, double actual, double percent, string what = "value") =>
        Near(expected, actual, Elementary.Abs(expected) * percent / 100, what);

    public static void Between(double low, double high, double actual, string what = "value")
    {
        if (Elementary.Clamp(actual, low, high) != actual || low > high)
        {
            Fail(what + " is " + NumberText.Format(actual, 12) + ", not from " + NumberText.Format(low, 12) + " to " + NumberText.Format(high, 12));
        }
    }

    public static void Contains(string part, string text)
    {
        if (text == null || text.IndexOf(part) < 0)
        {
            Fail("'" + text + "' lacks '" + part + "'");
        }
    }

    private static void Fail(string message) => Assert.IsTrue(message.Length == 0, message);
}
