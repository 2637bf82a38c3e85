using System;
using System.Collections.Generic;
using System.Linq;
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
        foreach (string method in SettingsTable.Find("1.tune.method")!.Choices!.Where(name => name != "menani-koivo"))
        {
            yield return (method, "lag", $"set 1.tune.method {method}; tune 1");
        }
    }

    private static int Main()
    {
        Console.WriteLine("namespace NanoTune.Tests; [TestClass] public class AgreementTests {");
        foreach ((string name, string plant, string lines) in Scenarios())
        {
            string recorded = Transcript.Of(plant, lines);
            if (lines.Contains("tune ", StringComparison.Ordinal) && !recorded.Contains("\"applied\"", StringComparison.Ordinal))
            {
                Console.Error.WriteLine($"The scenario {name} must end with its gains applied, but gave: {recorded}");
                return 1;
            }

            string literal = recorded.Replace("\"", "\"\"", StringComparison.Ordinal);
            Console.WriteLine($"""[TestMethod] public void {name.Replace('-', '_')}() => Assert.AreEqual(@"{literal}", Agreement.Transcript.Of("{plant}", "{lines}"));""");
        }

        Console.WriteLine("}");
        return 0;
    }
}
