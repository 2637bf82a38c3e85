using NanoTune.Text;

namespace NanoTune.Firmware;

/// <summary><c>calibrate N VALUE</c> and <c>calibrate N clear</c>.</summary>
internal static class CalibrateCommand
{
    private const int RawDigits = 6;

    public static string Run(DeviceCommands commands, int loop, string argument)
    {
        Change change = new(commands);
        Refusal? refusal = commands.CheckWired(loop)
            ?? (argument == "clear" ? Clear(change, loop) : AddPoint(change, commands, loop, argument)) ?? change.Commit();
        if (refusal != null)
        {
            return Reply.Of(refusal);
        }

        int points = new Calibration(commands.Values, loop).Count;
        return Reply.With(points == 1 ? "1 point; it takes effect with the second" : points.ToString() + " points");
    }

    private static Refusal? Clear(Change change, int loop)
    {
        for (int slot = 0; slot < Calibration.MaxPoints; slot++)
        {
            change.Edit.Set(loop, Calibration.RawKey(slot), Setting.Off);
            change.Edit.Set(loop, Calibration.ValueKey(slot), 0);
        }

        return null;
    }

    private static Refusal? AddPoint(Change change, DeviceCommands commands, int loop, string text)
    {
        Scale scale = new(commands.Values, loop);
        Refusal? refusal = SettingsTable.Of(loop, (int)Calibration.ValueKey(0)).Parse(text, scale, out double value);
        value = scale.ToPercent(value, Traits.Level);
        if (refusal != null)
        {
            return refusal;
        }

        InputChannel input = commands.System.Loops[loop - 1].Input;
        if (!input.IsSound)
        {
            return new Refusal(RefusalKind.State, "input " + loop.ToString() + " has no good reading; check the sensor first");
        }

        int slot = Calibration.SlotFor(commands.Values, loop, value);
        if (slot < 0)
        {
            return new Refusal(RefusalKind.Range, "all " + Calibration.MaxPoints.ToString() + " points are taken; repeat one's value to replace it, or clear them");
        }

        double raw = NumberText.Round(Signal.ToPercent(input.SmoothedRaw), RawDigits);
        return change.Edit.Set(loop, Calibration.ValueKey(slot), value) ?? change.Edit.Set(loop, Calibration.RawKey(slot), raw);
    }
}
