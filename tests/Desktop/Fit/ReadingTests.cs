using System.Text;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Shell;
using static NanoTune.Tests.Desktop.Fit.SampleLog;

namespace NanoTune.Tests.Desktop.Fit;

/// <summary>One test, saved in many ways.</summary>
[TestClass]
public class ReadingTests
{
    private const string Header = "time,input,output\n";

    public static IEnumerable<(string, string)> Spellings =>
    [
        ("no header", Lines("{0},{1},{2}")),
        ("tabs and CRLF", "t\tu\ty\r\n" + Lines("{0}\t{1}\t{2}\r")),
        ("CR alone", (Header + Lines("{0},{1},{2}")).Replace('\n', '\r')),
        ("semicolons and decimal commas", "sep=;\nZeit;Stellgröße;Istwert\n" + Lines("{0};{1:N0};{2:F3}", German)),
        ("quoted decimal commas", Header + Lines("\"{0}\",{1},\"{2}\"", German)),
        ("quoted thousands", Header + Lines("{0}, \"{1:N0}\" ,{2}")),
        ("aligned with blanks", "# time (s)  input  output\n" + Lines("{0,8} {1,8} \t{2,12:E4}")),
        ("titles, units and a footer", "Rig 4, run 2\nDate,2025-02-01\nPeriod,0.5,s\n\n" + Header + "ms,V,cm\n" + Lines("{3},{1},{2}\n,,") + "End of log"),
        ("columns in another order", ",Level,SP,Note,Pump,Elapsed_ms\n" + Lines("{4},{2},5,\"a, b\",{1},{3}")),
        ("output beside a measurement", "time (s),measurement 1 (cm) [0..30],setpoint 1 (cm),output 1 (%),state 1\n" + Lines("{0},{2},5,{1},auto")),
        ("measurement first, with no header", Lines("{0},{2},{1}")),
        ("numbered columns", "0,1,2\n" + Lines("{0},{1},{2}")),
        ("units and other minus signs in cells", Header + Lines("{0} s,{1} %,{2} °C").Replace('-', '−')),
        ("trailing minus", Header + Lines("{0},{1},{2:0.00;0.00-}")),
        ("full-width digits", Header + Lines("{0},{1},{2}").Replace('5', '５')),
        ("newest first", Header + string.Join('\n', Lines("{0},{1},{2}").Split('\n').Reverse())),
        ("input only where it changes", Header + string.Concat(Rows.Select((row, i) => $"{row.T},{(i is 0 or 10 ? row.U : "")},{row.Y}\n"))),
        ("clock", Header + Lines("{5:HH:mm:ss.f},{1},{2}")),
        ("clock without hours", Header + Lines("{5:mm:ss.f},{1},{2}")),
        ("clock slower than the logger", Header + Lines("{5:HH:mm:ss},{1},{2}")),
        ("ISO dates", Lines("{5:yyyy-MM-ddTHH:mm:ss.fff}+01:00,{1},{2}")),
        ("day first", Lines("{5:dd.MM.yyyy HH:mm:ss,f};{1};{2}", German)),
        ("month first", Header + Lines("{5:M/d/yyyy h:mm:ss.f tt},{1},{2}")),
        ("month names", Header + Lines("{5:dd-MMM-yy HH:mm:ss.f},{1},{2}")),
        ("date and clock apart", "Date," + Header + Lines("{5:dd/MM/yyyy},{5:HH:mm:ss.f},{1},{2}")),
        ("the Arduino Serial Monitor", Lines("{5:HH:mm:ss.fff} -> {1},{2}")),
        ("the console's stream log", "ok\n" + Lines("log,{0:F3},{2},50.00,{1},manual,50.00,50.00,12.50,manual") + "ok"),
        ("the controller's input and output", Header + Lines("{0},{2},{1}")),
        ("Unix milliseconds", Header + Lines("17000000{3:00000},{1},{2}")),
    ];

    [TestMethod]
    [DynamicData(nameof(Spellings), DynamicDataDisplayName = nameof(NameOf))]
    public void AnOrdinaryFileReadsAsTheCleanOne(string name, string text) => IsTheTest(Read(Encoding.UTF8.GetBytes(text)), name);

    public static string NameOf(System.Reflection.MethodInfo _, object[] data) => (string)data[0];

    [TestMethod]
    [DataRow("utf-8", true, "Température")]
    [DataRow("utf-16", true, "Température")]
    [DataRow("utf-16", false, "Température")]
    [DataRow("utf-16BE", false, "Température")]
    [DataRow("utf-32", true, "Température")]
    [DataRow("windows-1252", false, "Température")]
    [DataRow("windows-1251", false, "Температура воды в первом баке")]
    public void AColumnIsFoundByItsNameInAnyEncoding(string name, bool hasMark, string heading)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] text = encoding.GetBytes($"time,x,{heading} (°C),u\n" + Lines("{0},{0},{2},{1}"));

        Log log = Read([.. hasMark ? encoding.GetPreamble() : [], .. text], request => request with { Output = heading.ToUpperInvariant(), Input = "4" });

        IsTheTest(log, name);
        Assert.AreEqual("°C", log.Output.Unit);
    }

    [TestMethod]
    public void TheSecondLoopsColumnsGoTogether()
    {
        byte[] text = Encoding.UTF8.GetBytes("Time (sec), Heater 1 (%), Heater 2 (%), Temperature 1 (degC), Temperature 2 (degC), Set Point 1 (degC)\n" + Lines("{0},7,{1},{0},{2},23"));

        IsTheTest(Read(text, request => request with { Loop = 2 }), "by loop");
        IsTheTest(Read(text, request => request with { Output = "temperature 2" }), "by one name");
        Assert.Contains("could be column 2 or 3", Assert.Throws<CommandException>(() => Read(text, request => request with { Input = "heater" })).Message);
        Assert.Contains("2 'Heater 1 (%)'", Assert.Throws<CommandException>(() => Read(text, request => request with { Input = "pump" })).Message);
    }

    [TestMethod]
    [DataRow("10,1250,", null, 59)]
    [DataRow("10,1250,NaN", null, 59)]
    [DataRow("10,1250,6.75\n10,1250,6.75", null, 61)]
    [DataRow("10,1250,6.75\ntime,input,output\n# a remark", null, 60)]
    [DataRow("10,1250,#DIV/0!", "'#DIV/0!' on line 22", 59)]
    [DataRow("#REF!,1250,6.75", "'#REF!' on line 22", 59)]
    [DataRow("10,-99999,6.75", "input: 1, starting with -99999 on line 22", 60)]
    [DataRow("10,1250,-999", "-999 on line 22", 59)]
    public void ABadRowCostsOnlyItself(string row, string warning, int samples)
    {
        Log log = Read(Encoding.UTF8.GetBytes((Header + Lines("{0},{1},{2}")).Replace("\n10,1250,6.75", "\n" + row)));

        Assert.HasCount(samples, log.Recording.Samples);
        Assert.IsTrue(log.Recording.Samples.All(sample => Rows.Any(clean => (clean.T, clean.Y) == sample)));
        Assert.IsTrue(warning is null ? log.Warnings.Count == 0 : log.Warnings.Single().Text.Contains(warning), string.Join('\n', log.Warnings));
    }

    public static IEnumerable<(string, string)> Refusals =>
    [
        ("is empty", "\n\n"),
        ("no rows of numbers", Header),
        ("at least 10", Header + "0,1,2\n1,2,3\n2,2,4"),
        ("numbers only in 'time' and 'output'", Header + Lines("{0},,{2}")),
        ("neither lines of text", string.Concat(Enumerable.Range(0, 2000).Select(i => (char)(i % 100)))),
        ("damaged", "PK\u0003\u0004 and no more"),
        ("commas are also decimal marks", Header + Lines("{0},{1},{2}", German)),
        ("--decimal", Header + Lines("{4};{1:N0};{4}", German)),
        ("--time-unit min", Header + Lines("12:{4:00},{1},{2}")),
        ("--time-unit d", Header + Lines("45689.{4:00000},{1},{2}")),
        ("Line 62: the time goes back", Header + Lines("{0},{1},{2}") + Lines("{0},{1},{2}")),
        ("Line 2: a quotation mark", Header + "\"" + Lines("{0},{1},{2}")),
        ("names do not tell", Lines("{0},{1},{2},{3}")),
        ("controller's or the process's", "time,Setpoint,Input,Output\n" + Lines("{0},5,{2},{1}")),
        ("too large", new string('\n', LogFile.MostRows + 1)),
    ];

    [TestMethod]
    [DynamicData(nameof(Refusals), DynamicDataDisplayName = nameof(NameOf))]
    public void ARefusalNamesItsCause(string cause, string text) =>
        Assert.Contains(cause, Assert.Throws<CommandException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [TestMethod]
    [DataRow(',', 1250)]
    [DataRow('.', 1.25)]
    public void TheUserSettlesADoubtfulMark(char mark, double step) =>
        Assert.AreEqual(step, Read(Encoding.UTF8.GetBytes(Lines("{4};{1:N0};{4}", German)), request => request with { DecimalMark = mark }).Recording.Changes[0].Value);

    [TestMethod]
    [DataRow(0)]
    [DataRow(21)]
    [DataRow(22)]
    public void AWorkbookReadsAsTheCleanFile(int timeFormat)
    {
        double Time(double seconds) => timeFormat switch { 0 => seconds, 21 => Start.AddSeconds(seconds).TimeOfDay.TotalDays, _ => Start.AddSeconds(seconds).ToOADate() };
        object[][] table = [["Step test"], [], ["time", "input", "output"], .. Rows.Select(row => new object[] { (Time(row.T), timeFormat), (row.U / 100, 9), row.T == 1 ? "-2,25" : (row.Y, 0) })];
        byte[] workbook = Spreadsheet.Of(("Notes", [["Rig 4"]]), ("Data", table));

        IsTheTest(Read(workbook), "first table");
        Assert.AreEqual(SignalSpan.Percent, Read(workbook, request => request with { Sheet = "data" }).Input.Span);
        Assert.Contains("Notes, Data", Assert.Throws<CommandException>(() => Read(workbook, request => request with { Sheet = "3" })).Message);
    }

    [TestMethod]
    public void AnExcel97WorkbookReadsAsTheCleanFile() => IsTheTest(Read(File.ReadAllBytes(Checkout.PathOf("tests", "Desktop", "Fit", "step-test.xls"))), "xls");
}
