using System.Text;
using NanoTune.Firmware;
using NanoTune.Tests.Firmware;

namespace NanoTune.Tests.Desktop.Firmware;

[TestClass]
public class RandomInputTests
{
    private const int Rounds = 500_000;

    [TestMethod]
    public void HalfAMillionLinesGetOneReplyEachAndARefusalChangesNothing()
    {
        var fuzzed = new FuzzedDevice(1);
        int accepted = 0;
        for (int round = 0; round < Rounds; round++)
        {
            byte[] line = Encoding.ASCII.GetBytes(fuzzed.AnyLine());
            bool mutated = fuzzed.Random.Next(2) == 0;
            var before = fuzzed.Snapshot();
            fuzzed.Console.Send([.. (mutated ? fuzzed.Mutate(line) : line).Where(b => b is not (10 or 13)), 10]);
            fuzzed.ServeLinks();
            string reply = fuzzed.Console.ReceiveText();
            if (!mutated || reply.Length > 0)
            {
                Assert.AreEqual(reply.Length - 2, reply.AsSpan().IndexOfAnyExceptInRange(' ', '~'), reply);
            }

            if (reply.StartsWith("ok", StringComparison.Ordinal))
            {
                accepted++;
            }
            else
            {
                Assert.IsTrue(reply.Length == 0 || reply.StartsWith("err ", StringComparison.Ordinal), reply);
                Assert.AreEqual(before, fuzzed.Snapshot(), reply);
            }

            ScanSometimes(fuzzed);
        }

        Assert.IsInRange(Rounds / 10, Rounds / 2, accepted);
    }

    [TestMethod]
    public void HalfAMillionFramesGetWholeRepliesAndARefusalChangesNothing()
    {
        var fuzzed = new FuzzedDevice(2);
        int accepted = 0;
        for (int round = 0; round < Rounds; round++)
        {
            byte[] request = AnyRequest(fuzzed);
            int style = fuzzed.Random.Next(4);
            var before = fuzzed.Snapshot();
            fuzzed.Modbus.Send(style == 0 ? fuzzed.Mutate(ModbusMaster.WithCrc(request)) : ModbusMaster.WithCrc(style == 1 ? fuzzed.Mutate(request) : request));
            fuzzed.ServeLinks();
            fuzzed.Board.Microseconds += 50_000;
            fuzzed.ServeLinks();
            byte[] reply = fuzzed.Modbus.Receive();
            Assert.IsTrue(style < 2 || ModbusMaster.Crc(reply) == 0, $"round {round}: {Convert.ToHexString(request)} got {Convert.ToHexString(reply)}");
            accepted += reply.Length > 5 ? 1 : 0;
            if (reply.Length == 5)
            {
                Assert.AreEqual(before, fuzzed.Snapshot());
            }

            ScanSometimes(fuzzed);
        }

        Assert.IsInRange(Rounds / 10, Rounds / 2, accepted);
    }

    [TestMethod]
    public void RandomCommandsPressesAndFaultsKeepEveryOutputWithinItsLimits()
    {
        var seen = new HashSet<LoopState>();
        for (int seed = 0; seed < 100; seed++)
        {
            var fuzzed = new FuzzedDevice(seed);
            double[] levels = [50, 50];
            for (int step = 0; step < 60; step++)
            {
                Assert.IsNotNull(fuzzed.Device.Execute(fuzzed.Random.Next(3) == 0 ? fuzzed.AnyLine() : fuzzed.AnyCommand()));
                fuzzed.Board.IsButtonDown = fuzzed.Random.Next(12) == 0;
                fuzzed.Board.IsStopDemanded = fuzzed.Random.Next(60) == 0;
                Run(fuzzed, levels, scans: fuzzed.Random.Next(10) == 0 ? 1000 : fuzzed.Random.Next(30), failing: fuzzed.Random.Next(30));
                seen.Add(fuzzed.Device.GetLoop(1).State);
            }
        }

        Assert.HasCount(4, seen);
    }

    private static void Run(FuzzedDevice fuzzed, double[] levels, int scans, int failing)
    {
        for (int scan = 0; scan < scans; scan++)
        {
            for (int channel = 0; channel < levels.Length; channel++)
            {
                levels[channel] += (fuzzed.Board.GetOutput(channel) - levels[channel]) / 50;
                fuzzed.Board.SetInput(channel, channel == failing ? Signal.Invalid : Signal.FromPercent(Math.Clamp(levels[channel] + (0.2 * fuzzed.Random.NextDouble()), 0, 100)));
            }

            fuzzed.ScanAndCheck();
        }
    }

    private static void ScanSometimes(FuzzedDevice fuzzed)
    {
        if (fuzzed.Random.Next(4) == 0)
        {
            fuzzed.Board.SetInput(fuzzed.Random.Next(2), fuzzed.Random.Next(20, 80) * Signal.Percent);
            fuzzed.ScanAndCheck();
        }
    }

    private static byte[] AnyRequest(FuzzedDevice fuzzed)
    {
        Random random = fuzzed.Random;
        int address = random.Next(2) == 0 ? random.Next(12) : fuzzed.AnySetting().Register;
        int count = random.Next(1, 5);
        byte[] head = [1, fuzzed.Any<byte>([3, 4, 6, 16]), (byte)(address >> 8), (byte)address];
        byte[] data = [.. Enumerable.Range(0, count).SelectMany(_ => Word(fuzzed.Any([0, 1, random.Next(12), random.Next(10_000), 0x4000 + random.Next(0x300), random.Next()])))];
        return head[1] switch
        {
            6 => [.. head, data[0], data[1]],
            16 => [.. head, .. Word(count), (byte)data.Length, .. data],
            _ => [.. head, .. Word(count)],
        };
    }

    private static byte[] Word(int value) => [(byte)(value >> 8), (byte)value];
}
