using NanoTune.Cli.Serve.Web;

namespace NanoTune.Tests.Desktop.Serve;

[TestClass]
public class SettingLabelTests
{
    [TestMethod]
    public void EverySettingHasALabel() => Assert.AreEqual(
        "",
        string.Join(' ', SettingView.All.Where(setting => setting.Group == SettingLabels.OtherGroup).Select(setting => setting.Key)),
        "Add these to SettingLabels.");

    [TestMethod]
    public void NoTwoSettingsShareALabel() => Assert.IsEmpty(
        SettingView.All.Where(setting => setting.Loop < 2).GroupBy(setting => setting.Label)
            .Where(same => same.Count() > 1).Select(same => same.Key));

    [TestMethod]
    [DataRow("tune.ms", "Tuning", "Sensitivity peak Ms")]
    [DataRow("cal.3.raw", "Calibration", "Point 3: raw reading")]
    [DataRow("yet.to.come", "Other", "yet.to.come")]
    public void ASettingHasAGroupAndALabel(string name, string group, string label) =>
        Assert.AreEqual((group, label), (SettingLabels.Of(name).Group, SettingLabels.Of(name).Label));
}
