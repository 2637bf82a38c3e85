using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Tests.Tuning;

[TestClass]
public class GlitchFilterTests
{
    private const int Level = 50 * Signal.Percent;

    [TestMethod]
    [DataRow(1.0, 0)]
    [DataRow(3.0, 0)]
    [DataRow(3.7, 0)]
    [DataRow(10.0, 0)]
    [DataRow(40.0, 40)]
    public void OneWildReadingNeverPasses(double scansPerReading, int knownInterval)
    {
        GlitchFilter filter = new(knownInterval);
        SeededRandom random = new(1);
        int reading = -1, sample = 0;
        for (int scan = 0; reading < 150; scan++)
        {
            if ((int)(scan / scansPerReading) != reading)
            {
                int[] wild = { 0, Level + (8 * Signal.Percent), Signal.Invalid, Signal.Span };
                sample = ++reading > 30 && reading % 7 == 0 ? wild[reading % 4] : Level + Signal.FromPercent(0.3 * random.Normal());
            }

            Expect.Near(50, Signal.ToPercent(filter.Step(sample)), 1.5);
        }
    }

    [TestMethod]
    [DataRow(1, Level + (20 * Signal.Percent))]
    [DataRow(5, 0)]
    [DataRow(5, Signal.Invalid)]
    public void ARealStepOrADeadSensorPassesOneReadingLate(int interval, int after)
    {
        GlitchFilter filter = new(interval);
        Assert.AreEqual(Level, filter.Step(Level));
        for (int scan = 0; scan < 50; scan++)
        {
            Assert.AreEqual(scan < interval ? Level : after, filter.Step(after));
        }
    }

    [TestMethod]
    public void ASensorThatWorksAgainPassesAtOnce()
    {
        GlitchFilter filter = new();
        Assert.AreEqual(Signal.Invalid, filter.Step(Signal.Invalid));
        Assert.AreEqual(Level, filter.Step(Level));
    }

    [TestMethod]
    public void ALoopThatReallySwingsIsNotDelayed()
    {
        GlitchFilter filter = new();
        for (int scan = 0; scan < 1000; scan++)
        {
            int sample = Level + ((scan / 4 % 2) * 12 * Signal.Percent) + (scan % 3);
            int passed = filter.Step(sample);
            Assert.IsTrue(passed == sample || scan < 8);
        }
    }
}
