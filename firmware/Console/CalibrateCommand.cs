using NanoTune.Text;

namespace NanoTune.Firmware;

/// <summary><c>calibrate N VALUE</c> and <c>calibrate N clear</c>.</summary>
internal static class CalibrateCommand
{
    private const int RawDigits = 6;

    public static string Run(Station station, int loop, string argument)
    {
        Change change = new(station);
        Refusal? refusal = station.CheckWired(loop) ?? (argument == "clear" ? Clear(change, loop) : AddPoint(change, station, loop, argument)) ?? change.Commit();
        if (refusal != null)
        {
            return Reply.Of(refusal);
        }

        int points = new Calibration(station.Values, loop).Count;
        return Reply.With(points == 1 ? "1 point; it takes effect with the second" : points.ToString() + " points");
    }

    private static Refusal? Clear(Change change, int loop)
    {
        for (int slot = 0; slot < Calibration.MaxPoints; slot++)
        {
            change.Set(loop, Calibration.RawKey(slot), Setting.Off);
            change.Set(loop, Calibration.ValueKey(slot), 0);
        }

        return null;
    }

    private static Refusal? AddPoint(Change change, Station station, int loop, string text)
    {
        Refusal? refusal = SettingsTable.Of(loop, (int)Calibration.ValueKey(0)).Parse(text, new Scale(station.Values, loop), out double value);
        if (refusal != null)
        {
            return refusal;
        }

        AnalogInput input = station.Loops[loop - 1].Input;
        if (input.Raw == Signal.Invalid || input.Standing is Fault.ReadingFailed or Fault.OutOfRange)
        {
            return new Refusal(RefusalKind.State, "input " + loop.ToString() + " has no good reading; check the sensor first");
        }

        int slot = Calibration.SlotFor(station.Values, loop, value);
        if (slot < 0)
        {
            return new Refusal(RefusalKind.Range, "all " + Calibration.MaxPoints.ToString() + " points are taken; repeat one's value to replace it, or clear them");
        }

        double raw = NumberText.Round(Signal.ToPercent(input.SmoothedRaw), RawDigits);
        return change.Set(loop, Calibration.ValueKey(slot), value) ?? change.Set(loop, Calibration.RawKey(slot), raw);
    }
}
