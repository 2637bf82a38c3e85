using System.Text.Json.Nodes;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Reproduce;

[TestClass]
public class PaperFigureTests
{
    private static readonly Lazy<JsonArray> Unified = new(() => Tables("unified"));
    private static readonly Lazy<JsonArray> Mrft = new(() => Tables("mrft"));

    // From a separate, continuous simulation with the formulas' gains.
    [TestMethod]
    [DataRow(1, "unified, To 0.4", 25.4, 0.516)]
    [DataRow(2, "unified, To 2.7", 1.4, 13.19)]
    [DataRow(3, "unified, To 0.38", 9.3, 0.72)]
    [DataRow(3, "unified, To 0.4", 5.6, 0.755)]
    public void TheFixedPointLoopGivesTheUnifiedRulesResponses(int table, string name, double overshoot, double loadIae)
    {
        JsonNode figures = Row(Unified.Value[table], name);

        Assert.AreEqual(overshoot, (double)figures["OS"]["ours"], 1);
        Assert.AreEqual(loadIae, (double)figures["IAEd"]["ours"], 0.02 * loadIae);
    }

    [TestMethod]
    public void TheModulusMarginRuleGivesTheReferenceAndTheFirmwareComesNear()
    {
        JsonArray tables = Tables("relay-delay");

        Assert.IsLessThan(1, Worst(tables[0]));
        Assert.IsLessThan(20, Worst(tables[1], "margin"));
    }

    [TestMethod]
    public void TheOvershootSectionHasEveryRowAndSimcAgrees()
    {
        JsonArray tables = Tables("overshoot");

        Assert.HasCount(21, tables[0]["rows"].AsArray());
        Assert.IsLessThan(3, Worst(tables[0], "kc"));
        Assert.IsLessThan(1.5, Worst(tables[1]));
    }

    // From a separate simulation and search. The valley is so flat that 0.05 changes the ISE by under 1 %.
    [TestMethod]
    [DataRow("", 0.30, 0.22, 0.20, 0.18)]
    [DataRow(", small chamber", 0.40, 0.30, 0.26, 0.24)]
    public void TheSearchFindsTheC2OfLeastIse(string chamber, params double[] expected)
    {
        foreach ((int index, double c2) in expected.Index())
        {
            Assert.AreEqual(c2, (double)Row(Mrft.Value[1], $"tube 1, margin {index + 2}{chamber}")["C2"]["ours"], 0.05);
        }
    }

    // The paper's claims in section VI.
    [TestMethod]
    public void TableTwoOvershootsOnlyAtMarginTwoAndSettlesSoonerThanTheOtherPiRules()
    {
        double Settling(string rule) => (double)Row(Mrft.Value[0], rule)["settling"]["ours"];

        Assert.IsLessThan(Math.Min(Settling("zn-pi"), Settling("mrft, general")), Settling("Table II, margin 2"));
        foreach (JsonNode row in Mrft.Value[2]["rows"].AsArray())
        {
            Assert.AreEqual(((string)row["case"]).EndsWith('2'), (double)row["figures"]["overshoot"]["ours"] > 1, (string)row["case"]);
            Assert.IsGreaterThan(-5, (double)row["figures"]["after step"]["percent"], "the margin is not less than promised");
        }
    }

    private static JsonArray Tables(string section) => CliRun.Of($"reproduce {section} --json").Json["sections"][0]["tables"].AsArray();

    private static JsonNode Row(JsonNode table, string name) => table["rows"].AsArray().Single(row => (string)row["case"] == name)["figures"];

    private static double Worst(JsonNode table, string figure = null) => table["rows"].AsArray()
        .SelectMany(row => row["figures"].AsObject())
        .Where(entry => figure is null || entry.Key == figure)
        .Max(entry => Math.Abs((double)entry.Value["percent"]));
}
