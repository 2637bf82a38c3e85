using System.Globalization;
using System.Text.RegularExpressions;
using NanoTune.Firmware;
using NanoTune.Tuning;

namespace NanoTune.Tests.Desktop.Manual;

/// <summary>Keeps the manual's tables equal to the firmware's own. With UPDATE_MANUAL=1 it rewrites them instead.</summary>
[TestClass]
public class GeneratedTablesTests
{
    [TestMethod]
    public void TheReferenceListsEveryCommand() => Check("reference.md", "commands", ["Command", "Does"],
        ConsoleHelp.Commands().Select(command => new[] { Code(ConsoleHelp.Usage(command)), ConsoleHelp.Purpose(command) }));

    [TestMethod]
    public void TheReferenceListsEverySetting() => Check("reference.md", "settings", ["Key", "Default", "Values", "Register", "Meaning"],
        Enumerable.Range(0, SettingsTable.Count).Select(SettingsTable.At).Where(IsListed).Select(Row));

    [TestMethod]
    public void TheCommissioningGuideListsEveryFault() => Check("commissioning.md", "faults", ["Code", "Number", "Cause", "Remedy"],
        Enum.GetValues<Fault>().Skip(1).Select(fault => new[] { Code(Faults.Code(fault)), Number((int)fault), Faults.Cause(fault), Faults.Remedy(fault) }));

    [TestMethod]
    public void TheTuningGuideListsEveryReason() => Check("auto.md", "reasons", ["Reason", "Number", "Cause and remedy"],
        Enum.GetValues<TuneReason>().Skip(1).Select(reason => new[] { Code(TuneReasons.Code(reason)), Number((int)reason), TuneReasons.Advice(reason) }));

    // Loop 2 repeats loop 1, and the later points of the calibration and the schedule repeat the first.
    private static bool IsListed(Setting setting) => setting.Loop < 2 && !Regex.IsMatch(setting.Key, @"(cal|schedule)\.[2-9]");

    private static string[] Row(Setting setting)
    {
        string fallback = setting.Choices?[(int)setting.Default] ?? (setting.Default == Setting.Off ? "off" : Number(setting.Default));
        string range = $"{(setting.CanBeOff ? "off, " : "")}{Number(setting.Min)} to {Number(setting.Max)} {setting.Unit}".TrimEnd() + (setting.FollowsSpan ? " †" : "");
        string key = setting.Loop == 0 ? setting.Key : "N" + setting.Key[1..];
        string register = setting.Loop == 0 ? Number(setting.Register) : "N" + Number(setting.Register)[1..];
        return [Code(key), fallback, setting.Choices == null ? range : string.Join(", ", setting.Choices), register, setting.Help];
    }

    private static string Code(string text) => $"`{text.Replace("|", "\\|", StringComparison.Ordinal)}`";

    private static string Number(double value) => value.ToString(Math.Abs(value) >= 1e6 ? "0e0" : "0.######", CultureInfo.InvariantCulture);

    private static void Check(string page, string name, string[] headings, IEnumerable<string[]> rows)
    {
        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";
        string table = Line(headings) + Line(headings.Select(_ => "---")) + string.Concat(rows.Select(Line));
        string path = Checkout.PathOf("docs", page);
        var section = new Regex($"(?<=<!-- generated {name} -->\n).*?(?=<!-- end -->)", RegexOptions.Singleline);
        if (Environment.GetEnvironmentVariable("UPDATE_MANUAL") == "1")
        {
            File.WriteAllText(path, section.Replace(File.ReadAllText(path), _ => table));
        }

        Assert.AreEqual(table, section.Match(File.ReadAllText(path)).Value, $"docs/{page} is out of date; run the tests with UPDATE_MANUAL=1");
    }
}
