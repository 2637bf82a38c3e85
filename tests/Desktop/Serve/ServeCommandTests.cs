using System.Globalization;
using NanoTune.Cli.Serve.Links;
using NanoTune.Cli.Shell;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Serve;

[TestClass]
public class ServeCommandTests
{
    [TestMethod]
    [DataRow("serve --speed 5", 2, "--speed is for a virtual rig")]
    [DataRow("serve --plant level --port x", 2, "--plant is for a virtual rig")]
    [DataRow("serve --port x --set kp=2", 2, "--set is for a virtual rig")]
    [DataRow("serve --plant level --speed 0", 2, "--speed must be")]
    [DataRow("serve --plant level --http-port 70000", 2, "--http-port must be")]
    [DataRow("serve --plant level --logs no-such-folder", 2, "no-such-folder")]
    [DataRow("serve --port ./no-such-port", 1, "no-such-port")]
    public void AMistakeIsNamed(string commandLine, int exitCode, string message)
    {
        CliRun run = CliRun.Of(commandLine);
        Assert.AreEqual(exitCode, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    [TestMethod]
    public void TheOnlyLikelyPortIsTakenAndAnyDoubtIsNamed()
    {
        Assert.AreEqual("COM5", PortChoice.Only(["COM5"]));
        Assert.Contains("--plant level", Assert.Throws<CommandException>(() => PortChoice.Only([])).Message);
        Assert.Contains("COM5, COM7", Assert.Throws<CommandException>(() => PortChoice.Only(["COM5", "COM7"])).Message);
    }

    [TestMethod]
    public void APortInUseIsNamed()
    {
        using var first = new Dashboard("--plant", "level");
        CliRun second = CliRun.Of($"serve --plant level --http-port {first.Address.Port}");
        Assert.AreEqual(1, second.ExitCode);
        Assert.Contains($"port {first.Address.Port}", second.Error);
    }

    [TestMethod]
    public async Task AFastRigLosesNoScanAndALoadReachesItsPlant()
    {
        using var dashboard = new Dashboard("--plant", "2exp(-s)/(5s+1)", "--noise", "0", "--speed", "200");
        await dashboard.LiveAsync();
        Assert.AreEqual("ok", await dashboard.PostAsync("disturbance", new { name = "Load", on = true }));
        await dashboard.RunAsync(200);
        Assert.AreEqual("ok", await dashboard.PostAsync("speed", new { speed = 1 }));

        double[][] rows = [.. (await dashboard.Client.GetStringAsync("api/scans.csv")).TrimEnd().Split('\n').Skip(1)
            .Select(row => row.Split(',')[..2].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        Assert.AreEqual(0.1, rows.Zip(rows.Skip(1), (earlier, later) => later[0] - earlier[0]).Max(), 1e-6);
        Assert.AreEqual(50 - (2 * 10), rows[^1][1], 0.05);
    }

    [TestMethod]
    [DataRow("set 1.output 60", "1.unit=%", 2)]
    [DataRow("tune 1", "1.unit=cm 1.span.high=30", 2 * 0.3)]
    public async Task ARecordingFitsBackToItsPlant(string test, string units, double gain)
    {
        using var dashboard = new Dashboard("--plant", "2exp(-3s)/(20s+1)", "--speed", "200");
        await dashboard.LiveAsync();
        Assert.AreEqual("ok", await dashboard.CommandAsync($"import {units}"));
        Assert.AreEqual("ok", await dashboard.PostAsync("recording", new { on = true }));
        await dashboard.RunAsync(20);
        Assert.AreEqual("ok", await dashboard.CommandAsync(test));
        await dashboard.RunAsync(150);
        Assert.AreEqual("ok", await dashboard.PostAsync("recording", new { on = false }));

        CliRun fit = CliRun.Of($"fit \"{Directory.GetFiles(dashboard.Folder.PathOf("")).Single()}\" --json");
        Assert.AreEqual(0, fit.ExitCode, fit.Error);
        Assert.AreEqual(gain, fit.Number("fopdt.k"), 0.02 * gain);
        Assert.AreEqual(20, fit.Number("fopdt.t"), 0.4);
        Assert.AreEqual(3, fit.Number("fopdt.l"), 0.15);
    }
}
