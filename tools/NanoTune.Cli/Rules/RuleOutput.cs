using System.Text.Json.Nodes;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Rules;

/// <summary>Prints what a rule gave.</summary>
internal static class RuleOutput
{
    // As in the firmware's check.
    private const double FragileMs = 4;
    private const double FragileMsIfUnstable = 7;

    // A scan so short beside the dead time that the loop is as good as continuous.
    private const double ScansPerDeadTime = 1000;

    /// <summary>Prints kp, ti, td and tf, and then the rule's own <paramref name="extras"/>. Returns the exit code.</summary>
    public static int Write(Terminal terminal, bool json, string title, PidGains gains, params (string Name, double Value)[] extras)
    {
        (string Name, double Value)[] values = [("kp", gains.Kp), ("ti", gains.Ti), ("td", gains.Td), ("tf", gains.Tf), .. extras];
        if (values.Any(entry => !double.IsFinite(entry.Value)))
        {
            throw CommandException.Failed("The rule gives no finite gains for these values.");
        }

        if (!IsInRange(gains))
        {
            Warn(terminal, "the firmware cannot hold these gains. Check that gains are in %/%, and times in seconds.");
        }

        if (json)
        {
            // Spelled as in a tune's result.
            terminal.WriteJson(new JsonObject(values.Select(entry => KeyValuePair.Create(entry.Name.Replace('.', '_'), Terminal.JsonNumber(entry.Value)))));
        }
        else
        {
            values.Aggregate(new TextTable(title, "", "value"), (table, entry) => table.Add(entry.Name, Figures.Format(entry.Value, 5))).WriteTo(terminal.Rich);
        }

        return ExitCode.Done;
    }

    public static void Warn(Terminal terminal, string warning) => terminal.Error.WriteLine($"nanotune: warning: {warning}");

    /// <summary>Warns of gains that barely hold the very model they were computed for. Lengthening the <paramref name="knob"/> is the remedy.</summary>
    public static void WarnIfFragile(Terminal terminal, FirstOrderModel model, PidGains gains, string knob)
    {
        if (!IsInRange(gains) || model.DeadTime < PidRange.MinPeriod || model.DeadTime > PidRange.MaxTime)
        {
            return;
        }

        int sign = model.Kind == ModelKind.Unstable ? -1 : 1;
        TransferFunction plant = model.Kind == ModelKind.Integrating
            ? TransferFunction.Integrator(model.Gain, model.DeadTime)
            : TransferFunction.FirstOrder(sign * model.Gain, sign * model.Lag, model.DeadTime);
        Margins margins = LoopAnalysis.Of(plant, gains, model.DeadTime / ScansPerDeadTime).GetMargins();
        if (!margins.IsStable || margins.Ms > (model.Kind == ModelKind.Unstable ? FragileMsIfUnstable : FragileMs))
        {
            Warn(terminal, $"on this model the loop is {(margins.IsStable ? $"fragile, with Ms {Figures.Format(margins.Ms)}" : "unstable")}. Try a longer {knob}.");
        }
    }

    private static bool IsInRange(PidGains gains) => gains is { Kp: >= PidRange.MinKp and <= PidRange.MaxKp, Ti: <= PidRange.MaxTime };
}
