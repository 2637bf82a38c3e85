using System.Globalization;
using NanoTune.Cli.Plants;
using NanoTune.Plants;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Fit;

/// <summary>Logs of known plants, from a simulator that the fit does not use.</summary>
internal static class LoggedTest
{
    /// <summary>A plant at rest at an input of 40 and an output of 20, driven by a function of the time and the measurement.</summary>
    public static (double T, double U, double Y)[] Of(string plant, Func<double, double, double> drive, double seconds, double period, double noise = 0)
    {
        var path = new LinearPath(PlantExpression.Parse(plant)[0]);
        var random = new MathNet.Numerics.Distributions.Normal(0, noise, new Random(1));
        var rows = new (double T, double U, double Y)[(int)(seconds / period)];
        for (int i = 0; i < rows.Length; i++)
        {
            double y = 20 + path.Output + random.Sample();
            rows[i] = (Math.Round(i * period, 6), drive(i * period, y), y);
            path.Advance(rows[i].U - 40, period);
        }

        return rows;
    }

    public static Func<double, double, double> Step(double at, double size = 10) => (t, _) => t < at ? 40 : 40 + size;

    public static string Csv(IEnumerable<(double T, double U, double Y)> rows, string header = "time,input (%),output (%)") =>
        string.Join('\n', rows.Select(row => string.Create(CultureInfo.InvariantCulture, $"{row.T},{row.U},{row.Y}")).Prepend(header));

    public static CliRun Fitted(string text, string options = "--json") => Fitted(System.Text.Encoding.UTF8.GetBytes(text), options);

    public static CliRun Fitted(byte[] contents, string options = "--json")
    {
        using var folder = new TemporaryFolder();
        File.WriteAllBytes(folder.PathOf("log"), contents);
        return CliRun.Of($"fit \"{folder.PathOf("log")}\" {options}");
    }

    public static string[] Warnings(this CliRun run) => [.. run.Json["warnings"].AsArray().Select(warning => (string)warning["code"])];

    public static void HasWithin(this CliRun run, double percent, params (string Path, double Value)[] expected)
    {
        Assert.AreEqual(0, run.ExitCode, run.Error);
        foreach ((string path, double value) in expected)
        {
            Assert.AreEqual(value, run.Number(path), Math.Abs(value) * percent / 100, $"{path} in {run.Output}");
        }
    }
}
