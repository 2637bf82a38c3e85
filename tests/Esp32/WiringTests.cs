using System;
using System.IO;
using System.Linq;
using nanoFramework.Hardware.Esp32;
using NanoTune.Boards.Esp32;
using NanoTune.Firmware;

namespace NanoTune.Tests.Esp32;

/// <summary>Choosing the profile, the sources and the console's port by setting.</summary>
[TestClass]
public class WiringTests
{
    [TestInitialize]
    public void NewBoard() => DevKit.Unpack();

    [TestMethod]
    [DataRow("level", 1, 26)]
    [DataRow("two-pump", 2, 27)]
    [DataRow("flow", 1, 25)]
    [DataRow("flow-dac", 1, 25)]
    [DataRow("level-flow", 2, 26)]
    [DataRow("flow-pump", 1, 26)]
    public void AProfileCountsFromTheNextStartAndItsOutputCanSwitchARelay(string profile, int loop, int pin)
    {
        DevKit kit = new();
        Assert.AreEqual("ok", kit.Type("set profile " + profile));
        Assert.StartsWith("ok", kit.Type("save"));
        Assert.AreEqual(("on-chip", 0), (kit.Board.Name, Chip.Pad(pin).HighestLevel));

        kit = new DevKit();
        Assert.AreEqual((profile, loop), (kit.Board.Name, kit.Board.LoopCount));
        kit.Send($"set {loop}.actuator.window 5", $"set {loop}.output 30");
        kit.Run(5);
        double on = 0;
        kit.World = seconds =>
        {
            Assert.IsTrue(Chip.Pad(pin).Level is 0 or 1);
            on += Chip.Pad(pin).Level * seconds;
        };
        kit.Run(50);

        Assert.AreEqual(15, on, 0.3);
    }

    [TestMethod]
    public void LevelFlowIsACascadeWhoseFirstOutputDrivesNothing()
    {
        DevKit kit = DevKit.Wired("profile=level-flow");

        kit.Board.WriteOutput(0, Signal.Span);

        Assert.AreEqual("ok on", kit.Device.Execute("get cascade"));
        Assert.AreEqual(0, Chip.Pad(25).HighestLevel + Chip.Pad(26).HighestLevel + Chip.Pad(27).HighestLevel);
    }

    [TestMethod]
    [DataRow("profile=flow 1.input.source=ultrasonic", "1.input.source ultrasonic conflicts with profile flow,")]
    [DataRow("profile=level 1.input.source=pulse", "1.input.source pulse conflicts with profile level,")]
    [DataRow("profile=level-flow 2.input.source=ultrasonic", "2.input.source ultrasonic conflicts with profile level-flow,")]
    [DataRow("profile=level 2.input.source=ads1115", "profile level, which has one input")]
    [DataRow("1.input.empty=20 1.input.full=25", "1.input.empty must be at least 1 cm more than 1.input.full")]
    public void AConflictIsRefusedByNameAndChangesNothing(string pairs, string mention)
    {
        DevKit kit = new();
        string? before = kit.Device.Execute("export");

        Assert.Contains(mention, kit.Device.Execute("import " + pairs)!);
        Assert.AreEqual(before, kit.Device.Execute("export"));
    }

    [TestMethod]
    public void ARangerIsNoCurrentLoop()
    {
        _ = new Ranger(34, () => 20);

        Assert.StartsWith("err", DevKit.Wired("profile=level 1.input.source=ultrasonic").Device.Execute("set 1.input.type 4-20ma"));
    }

    [TestMethod]
    public void AJumperOverridesTheProfileAndTakesSourcesOfItsOwn()
    {
        _ = new Ranger(34, () => 10);
        DevKit.Wired("profile=level-flow 1.input.source=ultrasonic");
        Chip.Pad(13).IsGrounded = true;

        DevKit kit = new();
        kit.Run(1);
        Assert.AreEqual(("level", "ok analog"), (kit.Board.Name, kit.Device.Execute("get 1.input.source")));
        Assert.Contains("a jumper picks the profile", kit.Device.Execute("set 1.input.source pulse")!);

        kit = DevKit.Wired("1.input.source=ultrasonic");
        kit.Run(1);
        Assert.AreEqual(80, kit.Measurement, 0.2);
    }

    [TestMethod]
    public void ABoardWithOnlyJumpersKeepsItsFilesAndItsAutomaticStart()
    {
        DevKit.WithJumper(13).Send("set 1.startup auto", "save");
        Chip.Pad(13).IsGrounded = false;
        new DevKit().Send("save");
        Chip.Pad(13).IsGrounded = true;

        Assert.AreEqual(LoopState.Auto, new DevKit().Loop.State);
        Assert.IsTrue(File.Exists(@"I:\nanotune-level.0"));
        Assert.IsFalse(Chip.Files.Cast<FileStream>().Any(file => file.Name.Contains("wiring")));
    }

    [TestMethod]
    [DataRow("profile=flow-pump", "profile=level")]
    [DataRow("1.input.source=ads1115", "1.input.source=analog")]
    public void ChangingTheWiringStartsNoOutputAndEachWiringKeepsItsSettings(string away, string back)
    {
        DevKit.Wired("profile=level").Send("import 1.startup=auto 1.kp=7", "save");
        Assert.AreEqual(LoopState.Auto, new DevKit().Loop.State);
        Assert.AreEqual("ok 1", DevKit.Wired(away).Device.Execute("get 1.kp"));
        DevKit.Wired(back);

        DevKit kit = new();
        Assert.AreEqual(double.PositiveInfinity, kit.RunUntil(() => Chip.Pad(26).Level > 0, 5));
        Assert.AreEqual((LoopState.Manual, "ok 7"), (kit.Loop.State, kit.Device.Execute("get 1.kp")));

        kit.Send("set 1.startup auto", "save");
        Assert.AreEqual(LoopState.Auto, new DevKit().Loop.State);
    }

    [TestMethod]
    public void ASourceThatWillNotOpenTripsItsLoopAndCanBeChanged()
    {
        Chip.Pad(16).Failure = new InvalidOperationException();
        DevKit kit = DevKit.Wired("profile=level 1.input.source=ads1115");

        Assert.AreEqual("ok", kit.Type("set 1.input.source analog"));
        Assert.AreEqual(Fault.ReadingFailed, kit.Loop.Fault);
    }

    [TestMethod]
    [DataRow(7, 0)]
    [DataRow(1, 4)]
    public void AWiringThatOnlyALaterReleaseKnowsDrivesNothing(int profile, int source)
    {
        WiringFile.Save([0, 0, profile, 0, profile, 0, source]);

        Assert.AreEqual("on-chip", new DevKit().Board.Name);
    }

    [TestMethod]
    public void DefaultsLeavesTheWiringAlone()
    {
        DevKit.Wired("profile=flow-pump 1.input.source=pulse 1.input.k-factor=5880").Send("defaults", "save");

        DevKit kit = new();

        Assert.AreEqual(("flow-pump", "ok 5880"), (kit.Board.Name, kit.Device.Execute("get 1.input.k-factor")));
        Assert.Contains("settings stored", kit.Device.Execute("status")!);
    }

    [TestMethod]
    [DataRow("usb", true, false, 3)]
    [DataRow("adapter", false, false, 19)]
    [DataRow("usb", false, true, 19)]
    public void TheSettingForcesTheConsolesPortAndTheButtonOverridesIt(string port, bool hasAdapter, bool holdsBoot, int rx)
    {
        new DevKit().Send("set console.port " + port, "save");
        (Chip.Pad(19).IsHeldHigh, Chip.Pad(0).IsGrounded) = (hasAdapter, holdsBoot);

        _ = new DevKit();

        Assert.AreEqual(rx, Chip.PinOf(DeviceFunction.COM2_RX));
    }

    [TestMethod]
    public void AWiringFileThatIsCutShortOrDamagedAnywhereLeavesTheOneBefore()
    {
        DevKit.Wired("profile=level");
        Assert.AreEqual("flow", DevKit.Wired("profile=flow").Board.Name);
        FlashStorage files = new("wiring");
        byte[] whole = files.Read(0)!;
        for (int at = 0; at < whole.Length; at++)
        {
            files.Write(0, whole, at);
            Assert.AreEqual(Profile.Level, new Wiring(Profile.OnChip).Profile);
            files.Write(0, [.. whole[..at], (byte)(whole[at] ^ 0x10), .. whole[(at + 1)..]], whole.Length);
            Assert.AreEqual(Profile.Level, new Wiring(Profile.OnChip).Profile);
        }
    }

    [TestMethod]
    public void AFileOfFormatOneOpens()
    {
        // The format, the sequence, the sources' profile and the rig last saved on; the wiring; and a value from some later release.
        double[] row = [1, 7, 5, 0x215, 5, 2, 1, 42, 8, 450, 10, 2, 30, 5, 5880, 2, 99];
        byte[] bytes = [.. row.SelectMany(BitConverter.GetBytes)];
        double checksum = (double)(new System.Numerics.BigInteger(bytes, isUnsigned: true, isBigEndian: true) % 8_388_593);
        new FlashStorage("wiring").Write(1, [.. bytes, .. BitConverter.GetBytes(checksum)], bytes.Length + 8);

        DevKit kit = new();

        Assert.AreEqual(("level-flow", false), (kit.Board.Name, kit.Board.IsNew));
        string[] keys = ["console.port", "1.input.source", "1.input.empty", "1.input.full", "2.input.source", "2.input.k-factor"];
        Assert.AreEqual("adapter ultrasonic 42 8 pulse 5880", string.Join(' ', keys.Select(key => kit.Device.Execute("get " + key)![3..])));
        kit.Send("save");
        Assert.IsTrue(File.Exists(@"I:\nanotune-level-flow-12.0"));
    }

    [TestMethod]
    public void TheBoardAndTheSettingsTableAgreeOnWordsAndDefaults()
    {
        string[] loopKeys = ["source", "empty", "full", "k-factor", "full-flow"];
        string[] keys =
            ["profile", "console.port", .. loopKeys.Select(key => "1.input." + key), .. loopKeys.Select(key => "2.input." + key)];

        CollectionAssert.AreEqual(keys.Select(key => SettingsTable.Find(key)!.Default).ToArray(), new Wiring(Profile.OnChip).Load());
        CollectionAssert.AreEqual(SettingsTable.Find("profile")!.Choices, Enum.GetValues<Profile>().Select(Profiles.Name).ToArray());
        CollectionAssert.AreEqual(SettingsTable.Find("1.input.source")!.Choices, Enum.GetValues<Source>().Select(Profiles.Name).ToArray());
    }
}
