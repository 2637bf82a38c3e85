using System;
using System.Device.Adc;
using System.Device.Gpio;
using System.Device.Pwm;
using System.Linq;
using nanoFramework.Hardware.Esp32;
using NanoTune.Boards.Esp32;

namespace NanoTune.Tests.Esp32;

[TestClass]
public class DriverTests
{
    [TestInitialize]
    public void NewChip() => Chip.Replace();

    [TestMethod]
    [DataRow(32)]
    [DataRow(35)]
    [DataRow(36)]
    [DataRow(39)]
    public void AnInputReadsItsOwnPin(int pin)
    {
        Chip.Pad(pin).Convert = () => 819;

        Assert.AreEqual(20, Signal.ToPercent(new AdcInput(new AdcController(), pin, 16).Read(0)), 1e-4);
    }

    [TestMethod]
    public void AnInputOnTheConverterThatWiFiBlocksIsRefused() =>
        Assert.Contains("ADC1", Assert.ThrowsExactly<ArgumentException>(() => new AdcInput(new AdcController(), 27, 16)).Message);

    [TestMethod]
    public void OversamplingResolvesAFractionOfACountAndDropsASpikeEachWay()
    {
        int[] conversions = [4095, .. Enumerable.Repeat(2000, 12), 0, .. Enumerable.Repeat(2001, 4)];
        int next = 0;
        Chip.Pad(34).Convert = () => conversions[next++];

        Assert.AreEqual(2000.25, Signal.ToPercent(new AdcInput(new AdcController(), 34, 16).Read(0)) * 40.95, 0.001);
    }

    [TestMethod]
    public void AFailedConversionIsInvalidHoweverItFails()
    {
        AdcInput input = new(new AdcController(), 34, 16);
        int calls = 0;

        Chip.Pad(34).Convert = () => ++calls == 7 ? -1 : 2000;
        Assert.AreEqual(Signal.Invalid, input.Read(0));
        Chip.Pad(34).Convert = () => throw new InvalidOperationException();
        Assert.AreEqual(Signal.Invalid, input.Read(0));
    }

    [TestMethod]
    public void PwmStartsAtZeroAndNotAtTheDefaultHalf()
    {
        _ = new PwmOutput(26, DeviceFunction.PWM1, 20_000);

        Assert.IsTrue(Chip.Pad(26).IsDriven);
        Assert.AreEqual(0, Chip.Pad(26).HighestLevel);
    }

    [TestMethod]
    [DataRow(200, 1.0 / 10000)]
    [DataRow(5_000, 1.0 / 8192)]
    [DataRow(20_000, 1.0 / 2048)]
    public void PwmFollowsTheSignalAndReachesBothEnds(int hertz, double step)
    {
        PwmOutput output = new(26, DeviceFunction.PWM1, hertz);
        for (int signal = 0; signal < Signal.Span; signal += 997)
        {
            output.Write(signal);
            Assert.AreEqual(Signal.ToPercent(signal) / 100, Chip.Pad(26).Level, step + 0.00005);
        }

        output.Write(Signal.Span);
        Assert.AreEqual(1, Chip.Pad(26).Level);
        output.Write(0);
        Assert.AreEqual(0, Chip.Pad(26).Level);
    }

    [TestMethod]
    public void AFrequencyAtWhichTheDutyOverflowsIsRefused()
    {
        Configuration.SetPinFunction(27, DeviceFunction.PWM3);
        PwmChannel.CreateFromPin(27, 100, 0.9)!.Start();
        Assert.AreEqual(0.9 - 0.8192, Chip.Pad(27).Level, 0.001);

        Assert.ThrowsExactly<ArgumentException>(() => new PwmOutput(26, DeviceFunction.PWM1, 100));
    }

    [TestMethod]
    public void OnePumpStillFollowsAfterTheOtherStops()
    {
        PwmOutput first = new(26, DeviceFunction.PWM1, 20_000);
        PwmOutput second = new(27, DeviceFunction.PWM2, 20_000);
        second.Write(75 * Signal.Percent);

        first.Write(0);
        second.Write(25 * Signal.Percent);

        Assert.AreEqual(0.25, Chip.Pad(27).Level);
    }

    [TestMethod]
    [DataRow(0.0, 0)]
    [DataRow(0.19, 0)]
    [DataRow(0.2, 1)]
    [DataRow(40.0, 102)]
    [DataRow(100.0, 255)]
    public void TheDacRoundsAndDoesNotWrapAtFullScale(double percent, int counts)
    {
        new DacOutput(25).Write(Signal.FromPercent(percent));

        Assert.AreEqual(counts / 255.0, Chip.Pad(25).Level);
    }

    [TestMethod]
    public void AnOutputPinFollowsWithoutGarbage()
    {
        OutputPin pin = new(new GpioController(), 4);
        foreach (bool level in new[] { false, true, true, false, false, true })
        {
            pin.Write(level);
            Assert.AreEqual(level ? 1 : 0, Chip.Pad(4).Level);
        }

        Assert.AreEqual(0, Chip.Allocations);
    }

    [TestMethod]
    public void TheButtonIsPolledWithoutGarbage()
    {
        ButtonInput button = new(new GpioController(), 0);
        Chip.Pad(0).IsGrounded = true;
        Assert.IsTrue(button.IsDown);

        Chip.Pad(0).IsGrounded = false;
        Chip.Allocations = 0;

        Assert.IsFalse(button.IsDown);
        Assert.AreEqual(0, Chip.Allocations);
    }

    [TestMethod]
    public void StorageKeepsTwoFilesForEachProfile()
    {
        FlashStorage storage = new("level");
        Assert.IsNull(storage.Read(0));

        storage.Write(0, [9, 9, 9, 9], 4);
        storage.Write(1, [4, 5], 2);
        storage.Write(0, [1, 2, 3], 2);

        CollectionAssert.AreEqual(new byte[] { 1, 2 }, storage.Read(0));
        CollectionAssert.AreEqual(new byte[] { 4, 5 }, storage.Read(1));
        Assert.IsNull(new FlashStorage("flow").Read(0));
    }
}
