namespace NanoTune.Tests.Firmware;

[TestClass]
public class ConsoleTests
{
    [TestMethod]
    public void TheDefaultsAreThoseOfThePublicInterface()
    {
        ScriptedDevice device = new();
        const string Defaults = "period=0.1 pairing=straight 1.setpoint=50 1.output=0 2.action=direct 1.output.min=0 1.output.max=100 1.output.safe=0 "
            + "1.tune.method=auto 1.tune.amplitude=10 1.tune.limit=25 1.tune.timeout=86400 1.tune.structure=pi 1.tune.ms=1.6 1.tune.noise=2 2.tune.rule=zn-pi";
        foreach (string pair in Defaults.Split(' '))
        {
            Assert.AreEqual(pair.Split('=')[1], device.Get(pair.Split('=')[0]));
        }
    }

    [TestMethod]
    public void CaseBlanksLineEndsAndEmptyLinesMakeNoDifference() =>
        Assert.AreEqual("ok\r\nok 2.675\r\nok 2.675\r\n", Converse("\r\n  SET \t 1.Kp   2.675 \r\n\n   \nget 1.kp\rGet 1.KP\n"));

    [TestMethod]
    public void BackspaceArrowKeysAndAByteOrderMarkAreUnderstood() =>
        Assert.AreEqual("ok\r\nok 35\r\n", Converse("\u00EF\u00BB\u00BFset\u00C2\u00A01.ti  x\b\b\b 39\u007F5\u001B[D\u001B[200~\n\b\bget 1.ti\n"));

    [TestMethod]
    public void AStrangeCharacterInANumberIsRefusedAndNotDropped()
    {
        Expect.Contains("err value '1?5'", Converse("set 1.ti 1\u00015\n"));
        Expect.Contains("err value '?5'", Converse("set 1.span.low \u00E2\u0088\u00925\n"));
    }

    [TestMethod]
    public void ALongLineIsRefusedOnceAndTheNextOneWorks() =>
        Assert.AreEqual("err too-long a line may have at most 200 characters\r\nok 1\r\n", Converse("set 1.kp 2." + new string('0', 1000) + "\nget 1.kp\n"));

    [TestMethod]
    public void BadValuesAreRefusedByNameAndChangeNothing()
    {
        ScriptedDevice device = new();
        foreach (string value in new[] { "nan", "inf", "-infinity", "1e400", "0x10", "two" })
        {
            device.ExpectRefusal("set 1.kp " + value, "value", "from 0 to 1000");
        }

        device.ExpectRefusal("set 1.kp 1,5", "value", "decimal comma");
        device.ExpectRefusal("set 1.kp -1", "range", "from 0 to 1000");
        device.ExpectRefusal("set 1.kp 0.00001", "range", "from 0.0001");
        device.ExpectRefusal("set 1.action up", "value", "direct reverse");
        device.ExpectRefusal("set 1.output.max 0", "range", "above output.min");
        device.ExpectRefusal("set 1.span.high 0", "range", "above span.low");
        device.ExpectRefusal("set modbus.unit 1.5", "range", "whole number");
        Assert.AreEqual("1 100 100", device.Get("1.kp") + " " + device.Get("1.output.max") + " " + device.Get("1.span.high"));
    }

    [TestMethod]
    public void MistakesArePointedAt()
    {
        ScriptedDevice device = new();
        device.ExpectRefusal("get 2.setpiont", "unknown-key", "did you mean 2.setpoint?");
        device.ExpectRefusal("get kp", "unknown-key", "did you mean 1.kp?");
        device.ExpectRefusal("get 1.period", "unknown-key", "did you mean period?");
        device.ExpectRefusal("set 1.sp 40", "unknown-key", "did you mean 1.setpoint?");
        device.ExpectRefusal("set 2.ki 0.1", "unknown-key", "did you mean 2.ti? It is a time: ti = kp / ki");
        device.ExpectRefusal("set ms 1.4", "unknown-key", "did you mean 1.tune.ms?");
        device.ExpectRefusal("get 3.kp", "unknown-key", "1 and 2");
        device.ExpectRefusal("staus", "unknown-command", "did you mean status?");
        device.ExpectRefusal("mode 3 auto", "usage", "mode N manual|auto");
        device.ExpectRefusal("set 1.kp 1 2", "usage", "set KEY VALUE");
        device.ExpectRefusal("undo", "state", "no applied tune");
        Expect.Contains("from 1.1 to 3", device.Device.Execute("help tune.ms"));
    }

    [TestMethod]
    public void TelemetryIsLabelledForTheSerialPlotter()
    {
        ScriptedDevice device = ScriptedDevice.With("set 2.output 12.5", "stream on");
        device.Read(41.25);
        device.ServeLinks();
        Assert.AreEqual("pv1:41.25,sp1:50.00,out1:0.00,pv2:50.00,sp2:50.00,out2:12.50\r\n", device.Console.ReceiveText());
        device.Send("stream log");
        device.Scan();
        device.ServeLinks();
        Assert.AreEqual("log,0.300,41.25,50.00,0.00,manual,50.00,50.00,12.50,manual\r\n", device.Console.ReceiveText());
        device.Send("stream off");
        device.Scan(3);
        Assert.AreEqual("", device.Console.ReceiveText());
    }

    [TestMethod]
    public void AnExportImportsIntoAnotherDeviceOverTheLink()
    {
        ScriptedDevice source = ScriptedDevice.With("import 1.unit=cm 1.span.high=30 1.setpoint=10 2.output.min=60 2.output.max=70 2.trip.high=off period=0.25");
        source.Console.SendText("export\n");
        source.ServeLinks();
        string exported = source.Console.ReceiveText();
        Expect.Contains(" 1.setpoint=10 ", exported);

        ScriptedDevice target = ScriptedDevice.With("set 2.output.max 50");
        target.Console.SendText(exported.Substring(3));
        target.ServeLinks();
        Assert.AreEqual("ok\r\n", target.Console.ReceiveText());
        Assert.AreEqual(exported, target.Device.Execute("export") + "\r\n");
    }

    [TestMethod]
    public void AnImportWithOneMistakeChangesNothing()
    {
        ScriptedDevice device = new();
        device.ExpectRefusal("import 1.kp=3 1.ti=-1 2.kp=4", "range", "1.ti");
        device.ExpectRefusal("import 1.kp=3 2.kp = 4", "usage", "KEY=VALUE");
        Assert.AreEqual("1", device.Get("1.kp"));
    }

    [TestMethod]
    public void DefaultsReturnToTheBoardsPresets()
    {
        NanoTune.Firmware.Device device = new(new SlowBoard());
        device.Execute("import 1.kp=7 period=1");
        Assert.AreEqual("ok", device.Execute("defaults"));
        Assert.AreEqual("ok 2ok 0.1", device.Execute("get 1.kp") + device.Execute("get period"));
    }

    private static string Converse(string typed)
    {
        ScriptedDevice device = new();
        device.Console.SendText(typed);
        device.ServeLinks();
        return device.Console.ReceiveText();
    }
}
