using NanoTune.Cli.Analysis;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Serve.Results;

/// <summary>How the gains that a loop has now, whoever set them, do on the model of its last tune.</summary>
/// <param name="Margins">Null if no model speaks for them; <paramref name="Note"/> says why, or what a tune found of a schedule.</param>
/// <param name="IsAsTuned">Whether they are those of the last result.</param>
/// <param name="Curve">Their Nyquist curve, unless the result has it already.</param>
internal sealed record GainsInUse(Robustness? Margins, bool IsAsTuned, string Note, NyquistView.Curve? Curve)
{
    // In shares of the span. A process that needs a schedule differs much from one level to the next.
    private const double ReachOnSchedule = 0.05;
    private const double Reach = 0.15;

    public static GainsInUse Of(DeviceView view, int loop)
    {
        Controller? own = view.ControllerOf(loop);
        bool isScheduled = view.Settings.IsScheduled(loop);
        ResultView result = view.Results[loop];
        bool isAsTuned = result.Schedule?.IsInUse(view.Settings, loop) ?? (!isScheduled && own is not null && result.Gave(own));
        GainsInUse Unknown(string why) => new(null, isAsTuned, why, null);
        if (isAsTuned && result.Schedule is { Verdict.Length: > 0 } schedule)
        {
            return new GainsInUse(null, true, schedule.Verdict, null);
        }

        if (view.Models.ElementAtOrDefault(loop) is not { } model)
        {
            return Unknown(result.Schedule is null
                ? "Unknown until a tune has found a model of the process."
                : "Unknown: these are not the gains that the tune checked, and a schedule's tune keeps no model.");
        }

        if (!model.Suits(view.Settings, loop))
        {
            return Unknown("Unknown: the direction, pairing or cascade has changed since the last tune. Tune again.");
        }

        (DeviceStatus.Loop status, Trends.Units units) = (view.Status.Loops[loop], view.Units[loop]);
        double level = (isScheduled ? status.Measurement : null) ?? status.Setpoint;
        double distance = Math.Abs(level - model.At) / Math.Abs(units.High - units.Low);
        string where = $"The model was found at {Format(model.At)} {units.Name}";
        if (isScheduled && !(distance < ReachOnSchedule))
        {
            return Unknown($"Unknown here, because the gains follow the schedule.{(double.IsNaN(model.At) ? "" : $" {where}.")}");
        }

        Controller?[] controllers = model.IsPair ? [view.ControllerOf(0), view.ControllerOf(1)] : [own];
        if (model.Analyse(controllers, view.Settings.Number("period")) is not LoopAnalysis analysis)
        {
            return Unknown("Unknown: the device has not given its gains.");
        }

        int place = model.IsPair ? loop : 0;
        return new GainsInUse(
            Robustness.Of(analysis.GetMargins(place)),
            isAsTuned,
            distance > Reach ? $"{where}, and the process may differ here." : "",
            isAsTuned ? null : NyquistView.Trace("in use", analysis, place));
    }
}
