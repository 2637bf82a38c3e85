using NanoTune.Firmware;

namespace NanoTune.Tests.Desktop.Firmware;

[TestClass]
public class ModePropertyTests
{
    private const int Seeds = 10, Steps = 100_000;

    [TestMethod]
    public void InAMillionRandomStepsNoOutputMovesUnlessSomeoneMeantItTo()
    {
        List<string> applied = [];
        for (int seed = 0; seed < Seeds; seed++)
        {
            var someone = new RandomOperator(seed);
            someone.Work(Steps);
            Assert.IsNull(someone.Objection, $"seed {seed}: {someone.Objection}");
            applied.AddRange(someone.AppliedTunes);
        }

        Assert.IsGreaterThan(100, applied.Count);
        CollectionAssert.AreEquivalent(new[] { "plain", "schedule", "cascade" }, applied.Distinct().ToList());
    }

    // Each fault is put back from outside, by slipping the firmware the commands that do what the fault did.
    [TestMethod]
    [DataRow("defaults", "resumes auto")]
    [DataRow("set pairing crossed", "resumes auto")]
    [DataRow("undo", "resumes auto")]
    [DataRow("set pairing crossed", "keeps the safe values with the loops")]
    [DataRow("import", "starts a parked loop at its lower limit")]
    [DataRow("ack 2", "frees loop 2 alone")]
    public void TheOracleFindsAFaultThatIsPutBack(string trigger, string fault)
    {
        RandomOperator someone = null;
        bool wasInAuto = false, isArmed = false;
        string Get(string key) => someone.Device.Execute($"get {key}")[3..];
        string[] Plant(string line)
        {
            Device device = someone.Device;
            bool fires = line.StartsWith(trigger, StringComparison.Ordinal);
            wasInAuto = device.IsStopped ? wasInAuto : device.GetLoop(1).State == LoopState.Auto;
            isArmed = device.IsStopped && wasInAuto && (isArmed || fires);
            return fault.Split(' ')[0] switch
            {
                "resumes" when isArmed && line == "start" => [line, "mode 1 auto"],
                "keeps" when fires => [$"import pairing=crossed 1.output.safe={Get("1.output.safe")} 2.output.safe={Get("2.output.safe")}"],
                "starts" when fires && line.Contains("1.output.min=30") && Get("1.output") == "0" => [line, "set 1.output 30"],
                "frees" when fires && Get("trip.scope") == "all" => ["set trip.scope loop", line],
                _ => [line],
            };
        }

        someone = new RandomOperator(1, Plant);
        someone.Work(Steps);
        Assert.Contains("may drive it", someone.Objection ?? "");
    }
}
