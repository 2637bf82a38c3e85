using System;
using System.Collections.Generic;
using NanoTune.Boards.Virtual;
using NanoTune.Firmware;

namespace NanoTune.Agreement;

/// <summary>
/// Prints a test class that holds what each scenario gave on .NET. It is recorded afresh for each run on nanoCLR, so a change
/// to a tuner needs no new reference values, and a new method is covered as soon as it is registered.
/// </summary>
internal static class Recorder
{
    private static IEnumerable<(string Name, string Plant, string Lines)> Scenarios()
    {
        yield return ("pid", "lag", "set 1.td 0.5; set 1.tf 0.2; set 1.ty 0.3; set 1.b 0.6; set 1.output.rate 2; set 1.input.square-root on; mode 1 auto");
        yield return ("auto_pi_from_an_empty_tank", "tank", "tune 1");
        yield return ("auto_pid_from_an_empty_tank", "tank", "set 1.tune.structure pid; tune 1");
        yield return ("unified_predictor", "lag", "set 1.tune.method unified; set 1.tune.controller predictor; tune 1");
        yield return ("redesign", "tank", "tune 1; set 1.tune.ms 1.3; redesign 1; set 1.tune.structure pid; redesign 1");
        yield return ("window_and_ramp", "lag", "set 1.actuator.window 2; set 1.setpoint.rate 0.5; mode 1 auto");
        yield return ("schedule", "tank", "set 1.tune.low 30; set 1.tune.high 65; set 1.tune.points 3; tune 1");
        yield return ("schedule_2x2", "pair",
            "import 1.tune.low=42 1.tune.high=58 2.tune.low=42 2.tune.high=58 1.tune.points=2 2.tune.points=2; tune all");
        yield return ("cascade", "level-flow", "set cascade on; tune all");
        foreach (string method in SettingsTable.Find("1.tune.method")!.Choices!)
        {
            bool tunesPairs = Accepts(method, "tune all");
            if (tunesPairs)
            {
                yield return (method + "_2x2", "pair", $"set 1.tune.method {method}; set 2.tune.method {method}; tune all");
            }

            if (!tunesPairs || Accepts(method, "tune 1"))
            {
                yield return (method, "lag", $"set 1.tune.method {method}; tune 1");
            }
        }
    }

    private static bool Accepts(string method, string command)
    {
        VirtualDevice device = new(new VirtualBoard());
        device.Command($"set 1.tune.method {method}");
        device.Command($"set 2.tune.method {method}");
        return device.Device.Execute(command)!.StartsWith("ok", StringComparison.Ordinal);
    }

    private static string Literal(string text) => "@\"" + text.Replace("\"", "\"\"", StringComparison.Ordinal) + "\"";

    private static string Check(string plant, string lines)
    {
        string recorded = Transcript.Of(plant, lines);

        // A tune that stops early would agree, and leave its design untried.
        if (lines.Contains("tune ", StringComparison.Ordinal) && !recorded.Contains("\"applied\"", StringComparison.Ordinal))
        {
            string problem = $"Even on .NET, '{lines}' is not applied on the plant '{plant}'. Mend the tuner, or the scenario in tests/Agreement. It gave: {recorded}";
            return $"Assert.IsTrue(false, {Literal(problem)})";
        }

        return $"Assert.AreEqual({Literal(recorded)}, Agreement.Transcript.Of({Literal(plant)}, {Literal(lines)}), \"nanoCLR differs from .NET: see docs/real-time.md\")";
    }

    private static void Main()
    {
        Console.WriteLine("namespace NanoTune.Tests; [TestClass] public class AgreementTests {");
        foreach ((string name, string plant, string lines) in Scenarios())
        {
            Console.WriteLine($"[TestMethod] public void {name.Replace('-', '_')}() => {Check(plant, lines)};");
        }

        Console.WriteLine("}");
    }
}
