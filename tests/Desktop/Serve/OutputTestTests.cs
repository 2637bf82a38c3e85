using NanoTune.Boards.Virtual;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Serve;
using NanoTune.Cli.Serve.Guide;
using NanoTune.Cli.Serve.Trends;
using NanoTune.Cli.Simulation;

namespace NanoTune.Tests.Desktop.Serve;

[TestClass]
public class OutputTestTests
{
    [TestMethod]
    [DataRow("level:dead-zone=0", 0, "direct")]
    [DataRow("level", 10, "direct")]
    [DataRow("level:dead-zone=30,delay=4", 30, "direct")]
    [DataRow("bench-tank:draw=1,dead-zone=20", 20, "direct")]
    [DataRow("ultrasonic:draw=2,dead-zone=20", 20, "direct")]
    [DataRow("splashing:draw=3,dead-zone=20", 20, "direct")]
    [DataRow("pulse-meter:draw=4,dead-zone=20", 20, "direct")]
    [DataRow("long-pipe:draw=5,dead-zone=20", 20, "direct")]
    [DataRow("big-tank:draw=6,dead-zone=20", 20, "direct")]
    [DataRow("sump:draw=7,dead-zone=20", 20, "reverse")]
    public void FindsTheDirectionAndALittleLessThanTheDeadZone(string plant, double deadZone, string action)
    {
        var trial = new Trial(plant);
        OutputTest.Progress outcome = trial.Run();
        Assert.AreEqual(action, outcome.Action, outcome.Text);
        Assert.IsInRange(0.4 * deadZone, deadZone + 2, outcome.DeadZone.Value);
        Assert.AreEqual(0, trial.Rig.Board.GetOutput(0));
    }

    [TestMethod]
    public void ADeadZoneThatIsAlreadySetCounts() =>
        Assert.IsInRange(22, 31, new Trial("level:dead-zone=30", "1.actuator.dead-zone=20 1.output.rate=5").Run().DeadZone.Value);

    [TestMethod]
    [DataRow("2exp(-s)/(5s+1)", "direct")]
    [DataRow("-2exp(-s)/(5s+1)", "reverse")]
    public void ARunningProcessGivesItsDirectionAndGetsItsOutputBack(string plant, string action)
    {
        var trial = new Trial(plant);
        OutputTest.Progress outcome = trial.Run();
        Assert.AreEqual(action, outcome.Action);
        Assert.IsNull(outcome.DeadZone);
        Assert.AreEqual(50, trial.Rig.Board.GetOutput(0), 0.01);
    }

    [TestMethod]
    public void APumpThatDeliversNothingIsNamedAndStopped()
    {
        var trial = new Trial("level:dead-zone=80");
        Assert.Contains("did not answer an output of 50 %", trial.Run().Text);
        Assert.AreEqual(0, trial.Rig.Board.GetOutput(0));
    }

    [TestMethod]
    [DataRow("stop", "start", 0)]
    [DataRow("set 1.output 3", "status", 3)]
    public void ItYieldsToAStopAndToAnotherHand(string first, string second, double output)
    {
        var trial = new Trial("level");
        while (trial.Rig.Board.GetOutput(0) < 10)
        {
            trial.Poll();
        }

        trial.Rig.Command(first);
        trial.Poll();
        trial.Rig.Command(second);
        Assert.AreEqual("failed", trial.Run().State);
        Assert.AreEqual(output, trial.Rig.Board.GetOutput(0), 0.01);
    }

    [TestMethod]
    [DataRow("stop", "stopped")]
    [DataRow("mode 1 auto", "manual")]
    public void ItStartsOnlyInManual(string line, string cause)
    {
        var trial = new Trial("level");
        trial.Rig.Command(line);
        Assert.Contains(cause, OutputTest.Objection(trial.View(), 0));
    }

    /// <summary>An output test on a rig, polled once a second.</summary>
    private sealed class Trial
    {
        private readonly History _history = new();
        private readonly DeviceSettings _settings;
        private readonly OutputTest _test;

        public Trial(string plant, string settings = "1.unit=%")
        {
            Rig = new RigSetup(PlantCatalog.Find(plant)).CreateRig();
            Rig.Command($"import {settings}");
            Rig.Command("stream log");
            Rig.Step();
            _settings = new DeviceSettings(Rig.Command("export"));
            _test = new OutputTest(View(), 0, 50, Rig.Time);
        }

        public VirtualRig Rig { get; }

        public DeviceView View() => new(DeviceStatus.Parse(Rig.Command("status json")), _settings, []);

        public void Poll()
        {
            for (double end = Rig.Time + 1; Rig.Time < end;)
            {
                Rig.Step();
                _history.Add(Sample.Parse(Rig.Device.TakeTelemetry(), 1).Value);
            }

            if (_test.OwesReturn && _test.Advance(View(), Rig.Time, _history) is { } line)
            {
                _test.Hear(Rig.Device.Execute(line));
            }
        }

        public OutputTest.Progress Run()
        {
            while (_test.OwesReturn)
            {
                Poll();
                Assert.IsLessThan(1000, Rig.Time, "the test must end by itself");
            }

            Rig.Run(30);
            return _test.Latest;
        }
    }
}
