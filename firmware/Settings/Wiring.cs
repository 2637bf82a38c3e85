namespace NanoTune.Firmware;

/// <summary>The settings that say what is wired to the board, as the twelve values that such a board keeps itself.</summary>
internal static class Wiring
{
    private const int OfDevice = 2;
    private const int OfLoop = 5;

    public static double[] Of(SettingValues values)
    {
        double[] wiring = new double[OfDevice + (SettingValues.Loops * OfLoop)];
        for (int place = 0; place < wiring.Length; place++)
        {
            wiring[place] = values[IndexAt(place)];
        }

        return wiring;
    }

    public static void Overlay(SettingValues values, double[] wiring)
    {
        for (int place = 0; place < wiring.Length; place++)
        {
            values[IndexAt(place)] = wiring[place];
        }
    }

    private static int IndexAt(int place) => place < OfDevice
        ? (int)DeviceKey.Profile + place
        : SettingValues.IndexOf(1 + ((place - OfDevice) / OfLoop), (int)LoopKey.InputSource + ((place - OfDevice) % OfLoop));
}
