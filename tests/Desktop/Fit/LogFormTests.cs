using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Shell;
using static NanoTune.Tests.Desktop.Fit.SampleLog;

namespace NanoTune.Tests.Desktop.Fit;

/// <summary>One test, as terminals, devices and archives write it.</summary>
[TestClass]
public class LogFormTests
{
    private const string Boot =
        "ets Jun  8 2016 00:22:57\n\nrst:0x1 (POWERON_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)\nconfigsip: 0, SPIWP:0xee\n"
        + "clk_drv:0x00,q_drv:0x00,d_drv:0x00\nmode:DIO, clock div:2\nload:0x3fff0030,len:1184\n"
        + "load:0x40078000,len:13260\nentry 0x400805e4\n";

    private const string Chatter =
        "set 1.output 45\nok\nok loop 1 manual, measurement 65.49 % (raw 65.49 %), setpoint 50.00 %, output 45.00 %\n"
        + "ok {\"loops\":[{\"measurement\":65.4,\"setpoint\":50,\"output\":45}],\"missed\":0}\nWiFi lost, retry 3 of 5\n"
        + "E (5123) adc: timeout\n";

    private const string LabView =
        "LabVIEW Measurement\t\nSeparator\tTab\nDate\t2026/01/05\nTime\t14:03:07.25\n***End_of_Header***\t\n\t\n";

    private static readonly string[] Stamps =
    [
        "{5:HH:mm:ss.fff} -> ", "{5:HH:mm:ss.fff} > ", "{5:HH:mm:ss:fff} -> ", "[{5:yyyy-MM-dd HH:mm:ss.fff}] ",
        "[{5:ddd MMM dd HH:mm:ss.fff yyyy}] ",
        "[{5:HH:mm:ss.fff}]", "({5:HH:mm:ss.fff}) ", "{5:HH:mm:ss.fff} ", "{5:yyyy-MM-dd HH:mm:ss.fff}\t",
        "{5:MMM dd HH:mm:ss.ffffff} ", "{5:HH:mm:ss.ff}: ",
        "{5:dd.MM.yyyy HH:mm:ss.fff} [RX] - ", "{5:yyyy-MM-dd HH:mm:ss,fff} - Recv: ", "[{0,10:F6}] ", "\u001b[0;32mI ({3}) rig: ",
        "[{5:h:mm:ss.fff tt}] ",
    ];

    public static IEnumerable<(string, string)> Forms =>
    [
        ("pairs with a time", Lines("time={0} pump={1} level={2}")),
        ("pairs with units", Lines("Time: {3} ms, Pump speed: {1} %, Water level: {2} cm")),
        ("pairs with decimal commas", Lines("t={0}; u={1}; y={2}", German)),
        ("pairs after a number", Lines("{0}\tlevel:{2}\tpump:{1}")),
        ("pairs after a clock", Lines("{5:HH:mm:ss.f},level={2},pump={1}")),
        ("pairs on lines of their own", Lines(">millis:{3}\n>level:{2}\n>pump:{1}")),
        ("JSON lines", Lines("{{\"time\": \"{5:yyyy-MM-ddTHH:mm:ss.f}\", \"pump\": {1}, \"level\": {2}}}")),
        ("an input printed when it changes", "23:59:50.000 -> pump=40\n" + Lines("{5:HH:mm:ss.fff} -> level={2}")
            .Replace("23:59:55.000", "23:59:55.000 -> pump=1250\n23:59:55.000")),
        ("a printer host", Lines(
            "{5:yyyy-MM-dd HH:mm:ss,fff} - Send: M105\n{5:yyyy-MM-dd HH:mm:ss,fff} - Recv: ok T:{2} /200.00 B:21.50 /0.00 @:{1} B@:0")),
        ("a printer's statistics", Lines("Stats {0:F1}: gcodein=0 mcu: mcu_awake=0.003 extruder: target=200 temp={2} pwm={1}")),
        ("boot text above a header", Boot + "time,pump,level\nStarting the test\n" + Lines("{0},{1},{2}")),
        ("boot text and no header", Boot + Talkative(Lines("{0},{1},{2}"))),
        ("boot text and blanks", Boot + Talkative(Lines("{0} {1} {2}"))),
        ("long chatter first",
            string.Concat(Enumerable.Repeat("waiting for the sensor\n", 2000)) + "time,pump,level\n" + Lines("{0},{1},{2}")),
        ("noise at another baud rate",
            string.Concat(Enumerable.Repeat("\uFFFD\u0002l", 60)) + "\ntime,pump,level\n" + Lines("{0},{1},{2}")),
        ("a terminal's title", "=~=~=~=~= PuTTY log 2025.02.01 23:59:49 =~=~=~=~=\n" + Talkative(Lines("log,{0:F3},{2},50.00,{1},manual"))),
        ("a stamp beside the device's clock", Lines("{5:HH:mm:ss.fff} -> {3},{1},{2}")),
        ("tags one after the other", "entity_id,state,last_changed\n" + Lines("sensor.level,{2},{5:yyyy-MM-ddTHH:mm:ss.fff}Z")
            + "sun.sun,below_horizon,2025-02-01T23:59:50.000Z\nsensor.pump,40,2025-02-01T23:59:50.000Z\n"
                + "sensor.pump,unavailable,2025-02-01T23:59:52.000Z\nsensor.pump,1250,2025-02-01T23:59:55.000Z"),
        ("tags in turns", "DateTime,TagName,Value,Quality\n"
            + Lines("{5:M/d/yyyy h:mm:ss.f tt},LIC1.PV,{2},192\n{5:M/d/yyyy h:mm:ss.f tt},LIC1.OP,{1},192")),
        ("tags with a bad reading", "Tag;Timestamp;Value;Status\nLevel;01.02.2025 23:59:51,2;0;Bad\n"
            + Lines("Level;{5:dd.MM.yyyy HH:mm:ss,f};{2};Good\nPump;{5:dd.MM.yyyy HH:mm:ss,f};{1};Good", German)),
        ("tags of a panel", "\"VarName\";\"TimeString\";\"VarValue\";\"Validity\";\"Time_ms\"\n"
            + Lines(
                "\"Pump\";\"{5:dd.MM.yyyy HH:mm:ss.f}\";{1};1;45689999{4:000},5\n"
                    + "\"Level\";\"{5:dd.MM.yyyy HH:mm:ss.f}\";{2};1;45689999{4:000},5", German)),
        ("tags of a database", "#group,false,false,true,true,true\n,result,table,_start,_time,_value,_field,_measurement\n"
            + Lines(",,0,2025-02-01T00:00:00Z,{5:yyyy-MM-ddTHH:mm:ss.f}Z,{2},level,rig")
                + Lines(",,1,2025-02-01T00:00:00Z,{5:yyyy-MM-ddTHH:mm:ss.f}Z,{1},pump,rig")),
        ("tags with milliseconds apart", "Date,Time,Millitm,Tagname,Value\n"
            + Lines("{5:MM/dd/yyyy},{5:HH:mm:ss},{5:fff},Tank\\Pump,{1}\n{5:MM/dd/yyyy},{5:HH:mm:ss},{5:fff},Tank\\Level,{2}")),
        ("tags without a header", Lines("{0},rig/pump,{1}\n{0},rig/level,{2}")),
        ("tags newest first", "time,signal,value\n" + string.Join('\n', Lines("{0},pump,{1}\n{0},level,{2}").Split('\n').Reverse())),
        ("tags in no order",
            "time,signal,value\n"
                + string.Join('\n', Lines("{0},pump,{1}\n{0},level,{2}").Split('\n').Index().OrderBy(line => line.Index * 37 % 121)
                    .Select(line => line.Item))),
        ("numbered channels", "time,channel,value\n" + Lines("{0},1,{1}\n{0},2,{2}")),
        ("tags with a coarse clock", "time,tag,value\n" + Lines("{5:HH:mm:ss},pump,{1}\n{5:HH:mm:ss},level,{2}")),
        ("a state beside the signals", "time,name,state,pump,level\n" + Lines("{0},run {4},1,{1},{2}")),
        ("pens", "Level Time;Level ValueY;Valve Time;Valve ValueY\n"
            + Lines("{5:dd.MM.yyyy HH:mm:ss.f};{2};{5:dd.MM.yyyy HH:mm:ss.f};{1}", German)),
        ("pens at two rates", "X Time;X ValueY;Z Time;Z ValueY\n" + string.Concat(Rows.Select((row, i) =>
            (i < 12 ? $"{Start.AddSeconds(2.5 * i):HH:mm:ss.f};{Rows[5 * i].U}" : ";")
            + $";{Start.AddSeconds(row.T):HH:mm:ss.f};{row.Y}\n"))),
        ("milliseconds after a semicolon",
            "Sample Period:,500 ms\nHeader:,Date,Time,\"PID.CV\",\"PID.PV\"\n" + Lines("Data,{5:M/d/yyyy},{5:HH:mm:ss;fff},{1},{2}")),
        ("the same among semicolons", "Header:;Date;Time;PID.CV;PID.PV\n" + Lines("Data;{5:dd.MM.yyyy};{5:HH:mm:ss;fff};{1};{2}", German)),
        ("the same with no header", Lines("{5:HH:mm:ss;fff};{1};{2}", German)),
        ("LabVIEW with no X column", LabView + Segment("0.500000") + Lines("\t{1:F6}\t{2:F6}")),
        ("LabVIEW with decimal commas", LabView + Segment("0,500000") + Lines("\t{1:F6}\t{2:F6}", German)),
        ("LabVIEW with commas", (LabView + Segment("0.500000") + Lines("\t{1:F6}\t{2:F6}")).Replace('\t', ',')),
        ("LabVIEW in segments", LabView + Segment("0.500000") + Lines("\t{1:F6}\t{2:F6}")
            .Replace("\t1250.000000\t6.75", Segment("0.500000") + "\t1250.000000\t6.75")),
        ("LabVIEW with an X column", LabView + Segment("1.000000") + Lines("{0:F6}\t{1:F6}\t{2:F6}")),
        ("a period in a title", "Sample period: 500 ms\npump,level\n" + Lines("{1},{2}")),
        ("a rate in a comment", "# Sampling rate (Hz) = 2\n" + Lines("{1},{2}")),
        ("a period in a column", "u,y,dt (ms)\n" + Lines("{1},{2},500")),
        ("a period above pairs", "interval = 0.5 s\n" + Lines("pump:{1} level:{2}")),
        ("tags, descriptions, units and limits",
            "Tag,LIC1.OP,LIC1.PV\nText,first,second\nUnit,%,cm\nLow,0,0\nHigh,2000,30\n" + Lines("{0},{1},{2}")),
        ("settings above the header",
            "DATA,Rig four,yyyy-MM-dd\n3,1,60\ntagname,FIC1.MV,FIC1.PV\nmax=3,min=0,grid=10\n" + Lines("{0},{1},{2}")),
        ("a data logger's four rows", "TOA5,Rig,CR1000,Std.32\nTIMESTAMP,RECORD,Level,Pump\nTS,RN,cm,%\n,,Smp,Smp\n"
            + Lines("\"{5:yyyy-MM-dd HH:mm:ss.f}\",{4},{2},{1}")),
        ("a loop's name above its signals", ",LIC1,LIC1,LIC1\ntime,PV,SP,OP\n" + Lines("{0},{2},5,{1}")),
        ("commas above tabs", "time (ms), level, x, pump\n" + Lines("{3}\t{2}\t{4}\t{1}")),
        ("blanks above commas", "time (ms) level x pump\n" + Lines("{3},{2},{4},{1}")),
        ("bars above blanks", "t [ms] | water level | x | pump speed\n" + Lines("{3} {2} {4} {1}")),
        ("tabs above semicolons", "Zeit [ms]\tIstwert\tx\tPumpe\n" + Lines("{3};{2};{4};{1}", German)),
        ("a valve named after its loop", "time,level valve,level\n" + Lines("{0},{1},{2}")),
        ("a controlled variable", "time,CV,MV\n" + Lines("{0},{2},{1}")),
        ("a control variable", "time,PV,CV,SP\n" + Lines("{0},{2},{1},5")),
    ];

    public static IEnumerable<(string, string)> Captures => Stamps.SelectMany(stamp => new[]
    {
        ($"{stamp}pairs", Boot + Talkative(Lines(stamp + "pv1:{2},sp1:50.00,out1:{1},pv2:0.00,sp2:50.00,out2:0.00"), stamp)),
        ($"{stamp}stream log", Boot + Talkative(Lines(stamp + "log,{0:F3},{2},50.00,{1},manual,0.00,50.00,0.00,manual"), stamp)),
        ($"{stamp}table", Lines(stamp + "level,x,pump").Split('\n')[0] + "\n" + Talkative(Lines(stamp + "{2},7,{1}"), stamp)),
        ($"{stamp}bare", Lines(stamp + "{2} {1}")),
    });

    [TestMethod]
    [DynamicData(
        nameof(Forms), DynamicDataDisplayName = nameof(ReadingTests.NameOf), DynamicDataDisplayNameDeclaringType = typeof(ReadingTests))]
    [DynamicData(
        nameof(Captures), DynamicDataDisplayName = nameof(ReadingTests.NameOf), DynamicDataDisplayNameDeclaringType = typeof(ReadingTests))]
    public void AFormReadsAsTheCleanFile(string name, string text)
    {
        Log log = Read(text);

        IsTheTest(log, name);
        Assert.IsEmpty(log.Warnings.Where(warning => warning.Code is not ("columns" or "coarse-clock")), string.Join('\n', log.Warnings));
    }

    [TestMethod]
    [DataRow("", "{1},{2}")]
    [DataRow("", "{2}\t{1}")]
    [DataRow("PV;CV;SP\n", "{2};{1};5")]
    [DataRow("sample,pump,level\n", "{4},{1},{2}")]
    [DataRow("Rate: 2\npump,level\n", "{1},{2}")]
    [DataRow(Boot, "pv1:{2},sp1:50.00,out1:{1}")]
    [DataRow("", "Level: {2}\nPump: {1}")]
    public void ALogWithoutTimesAsksForItsSampleTime(string header, string row)
    {
        string text = header + Talkative(Lines(row));

        Assert.Contains("--sample-time", Assert.Throws<CommandException>(() => Read(text)).Message);
        IsTheTest(Read(text, request => request with { SampleTime = 0.5 }), row);
    }

    [TestMethod]
    [DataRow("time,u,y\n", 1000, "ms", true)]
    [DataRow("", 100, "ms", true)]
    [DataRow("", 250_000, "us", true)]
    [DataRow("time,u,y\n", 20, "s", true)]
    [DataRow("time,u,y\n", 300, "s", true)]
    [DataRow("time,u,y\n", 1, "s", false)]
    [DataRow("time (s),u,y\n", 1000, "s", false)]
    [DataRow("millis(),u,y\n", 20, "ms", false)]
    public void ACountOfTicksIsNotSilentlyTakenForSeconds(string header, int step, string unit, bool isWarnedOf)
    {
        Log log = Read(header + string.Concat(Rows.Select((row, i) => $"{1003 + (i * step)},{row.U},{row.Y}\n")));

        Assert.AreEqual(unit, log.TimeUnit.Name);
        Assert.AreEqual(isWarnedOf, log.Warnings.Any(warning => warning.Code == "time-unit"));
    }

    [TestMethod]
    [DataRow("6.75,3")]
    [DataRow("10,1250,6.710.5,1250,7.25")]
    public void AGarbledLineCostsOnlyItself(string line)
    {
        Log log = Read("time,pump,level\n" + Lines("{0},{1},{2}").Replace("\n10,1250,6.75", "\n" + line));

        Assert.HasCount(59, log.Recording.Samples);
        Assert.Contains("line 22", log.Warnings.Single().Text);
    }

    private static string Segment(string period) =>
        "Channels\t2\t\t\nSamples\t30\t30\t\nTime\t14:03:07.25\t14:03:07.25\t\nY_Unit_Label\tVolts\tVolts\t\n"
        + $"X_Dimension\tTime\tTime\t\nX0\t0\t0\t\nDelta_X\t{period}\t{period}\t\n"
        + "***End_of_Header***\t\t\t\nX_Value\tVoltage_0\tVoltage_1\tComment\n";

    // Chatter after the second line and in the middle, with the stamp of the first.
    private static string Talkative(string lines, string stamp = "")
    {
        string first = Lines(stamp).Split('\n')[0], chatter = string.Concat(Chatter.Split('\n')[..^1].Select(line => $"{first}{line}\n"));
        return string.Concat(lines.Split('\n').Select((line, i) => $"{(i is 2 or 30 ? chatter : "")}{line}\n"));
    }
}
