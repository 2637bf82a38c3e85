using NanoTune.Control;
using NanoTune.Firmware;
using NanoTune.Tests.Firmware;

namespace NanoTune.Tests.Desktop.Firmware;

/// <summary>The short path for calm readings must decide as the full checks would.</summary>
[TestClass]
public class InputChannelTests
{
    [TestMethod]
    [DataRow(0.05)]
    [DataRow(0.5)]
    [DataRow(3.0)]
    public void ItPassesWhatAGlitchFilterThatSeesEverySamplePasses(double noise)
    {
        ScriptedDevice device = new();
        InputChannel input = device.Loop.Input;
        GlitchFilter filter = new(0, device.Device.Period);
        Random random = new(1);
        int last = Signal.Invalid, changes = 0, mean = 0;
        for (int scan = 0; scan < 20_000; scan++)
        {
            double spike = scan > 20 && random.Next(50) == 0 ? 24 * (random.NextDouble() - 0.5) : 0;
            double level = 50 + (20 * Math.Sin(scan / 300.0)) + (noise * (random.NextDouble() - 0.5)) + spike;
            int sample = Signal.FromCounts((int)(level * Signal.FullScaleCounts / 100), 1);
            device.Board.SetInput(0, sample);
            device.Device.Scan();

            // Until a sensor has shown its noise, its jumps are believed.
            if (filter.Step(sample) == sample || changes < 8)
            {
                changes += sample == last ? 0 : 1;
                mean = Math.Abs(sample - mean) > 10 * Signal.Percent ? sample : mean + ((sample - mean) >> 4);
                last = sample;
            }

            Assert.AreEqual((last, changes, mean, sample), (input.Measurement, input.Changes, input.SmoothedRaw, input.Latest()));
        }
    }

    [TestMethod]
    [DataRow("1.trip.high=51", 0.01, 51.0, Fault.HighLevel)]
    [DataRow("1.input.max=51", 0.01, 51.0, Fault.OutOfRange)]
    [DataRow("1.input.min=49", -0.01, 49.0, Fault.OutOfRange)]
    [DataRow("1.input.type=4-20ma 1.trip.high=56.25", 0.01, 52.0, Fault.HighLevel)]
    [DataRow("1.input.square-root=on 1.trip.high=72", 0.01, 51.84, Fault.HighLevel)]
    [DataRow("1.cal.1.raw=0 1.cal.1.value=100 1.cal.2.raw=100 1.cal.2.value=0 1.trip.high=51", -0.01, 49.0, Fault.HighLevel)]
    public void ACreepAcrossALimitIsSeenInItsFirstScan(string settings, double step, double edge, Fault fault)
    {
        ScriptedDevice device = ScriptedDevice.With("import " + settings);
        for (double raw = 50 + (step / 2); (edge - raw) * step > 0; raw += step)
        {
            device.Read(raw);
            Assert.AreEqual(Fault.None, device.Loop.Input.Standing);
        }

        device.Read(edge + (step / 2));
        Assert.AreEqual(fault, device.Loop.Input.Standing);
    }

    [TestMethod]
    public void ALimitThatIsLoweredOntoACalmReadingIsSeenAtOnce()
    {
        ScriptedDevice device = new();
        Enumerable.Range(0, 40).ToList().ForEach(scan => device.Read(50 + (0.01 * scan)));
        device.Send("set 1.trip.high 50.2");
        device.Read(50.4);
        Assert.AreEqual(Fault.HighLevel, device.Loop.Input.Standing);
    }
}
