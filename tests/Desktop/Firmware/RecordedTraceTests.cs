using System.Globalization;
using NanoTune.Boards.Virtual;
using NanoTune.Firmware;

namespace NanoTune.Tests.Desktop.Firmware;

/// <summary>
/// Replays sessions that release 1.0 answered, on two tanks. Each line of a trace is an action, an arrow, and what that release then
/// showed. Never record them again: a line changes only by hand, when its behaviour is meant to.
/// </summary>
[TestClass]
public class RecordedTraceTests
{
    private const string Arrow = " => ";

    public static IEnumerable<object[]> Traces =>
        Directory.GetFiles(Folder).Order().Select(path => new object[] { Path.GetFileName(path) });

    private static string Folder => Checkout.PathOf("tests", "Desktop", "Firmware", "Traces");

    [TestMethod]
    [DynamicData(nameof(Traces))]
    public void TheFirmwareAnswersAsRecorded(string name)
    {
        var session = new Session();
        string[] lines = File.ReadAllLines(Path.Combine(Folder, name));
        Assert.IsNotEmpty(lines);
        foreach ((int index, string line) in lines.Index())
        {
            string action = line.Split(Arrow)[0];
            Assert.AreEqual(line, action + Arrow + session.Do(action), $"{name}, line {index + 1}");
        }
    }

    private sealed class Session
    {
        private readonly MemoryStorage _storage = new();
        private readonly double[] _pumps = new double[2];
        private readonly double[] _levels = new double[2];
        private readonly string[] _sensors = ["good", "good"];
        private VirtualDevice _device;

        public Session() => Restart();

        public string Do(string action)
        {
            switch (action.Split(' '))
            {
                case ["run", string seconds]:
                    Run(seconds);
                    break;
                case ["press", string seconds]:
                    _device.Board.IsButtonDown = true;
                    Run(seconds);
                    _device.Board.IsButtonDown = false;
                    Run("0.2");
                    break;
                case ["sensor", string number, string condition]:
                    _sensors[number[0] - '1'] = condition;
                    break;
                case ["float", string position]:
                    _device.Board.IsStopDemanded = position == "open";
                    break;
                case ["restart"]:
                    Restart();
                    break;
                default:
                    // The words after an error's code are for people, and may improve.
                    string reply = _device.Device.Execute(action);
                    return reply.StartsWith("err", StringComparison.Ordinal) ? string.Join(' ', reply.Split(' ')[..2]) : reply;
            }

            return $"{Describe(1)}; {Describe(2)}{(_device.Device.IsStopped ? "; stopped" : "")}";
        }

        private void Restart() => _device = new VirtualDevice(new VirtualBoard { Storage = _storage });

        private string Describe(int number)
        {
            Loop loop = _device.Device.GetLoop(number);
            string state = loop.Fault == Fault.None ? LoopStates.Name(loop.State) : Faults.Code(loop.Fault);
            return FormattableString.Invariant(
                $"{state} at {Signal.ToPercent(loop.Measurement):F2}, pump {_device.Board.GetOutput(number - 1):F2}");
        }

        private void Run(string seconds)
        {
            double period = _device.Device.Period;
            for (int scans = (int)Math.Round(double.Parse(seconds, CultureInfo.InvariantCulture) / period); scans > 0; scans--)
            {
                for (int i = 0; i < 2; i++)
                {
                    _pumps[i] += (_device.Board.GetOutput(i) - _pumps[i]) * period / 3;
                    _levels[i] += ((1.2 * _pumps[i]) - _levels[i]) * period / 25;
                    if (_sensors[i] != "stuck")
                    {
                        _device.Board.SetInput(i, _sensors[i] == "failed" ? Signal.Invalid : Signal.FromPercent(Math.Min(_levels[i], 100)));
                    }
                }

                _device.Step();
            }
        }
    }
}
