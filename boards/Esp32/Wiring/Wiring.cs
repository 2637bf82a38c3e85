using System;

namespace NanoTune.Boards.Esp32;

/// <summary>The profile and the sources that this start runs with, and the wiring settings that are stored for the next.</summary>
internal sealed class Wiring
{
    // The places in a wiring, as IWiring lists them. Those from Source on are loop 1's.
    public const int EmptyAt = 3;
    public const int FullAt = 4;
    public const int KFactorAt = 5;
    public const int FullFlowAt = 6;
    public const int PerLoop = 5;
    private const int ProfileAt = 0;
    private const int ConsolePortAt = 1;
    private const int SourceAt = 2;
    private const int Count = 12;

    // The stored row holds the profile that the sources were chosen for, the rig that ran at the last save, and then the wiring.
    private const int ChosenFor = WiringFile.FirstValue;
    private const int SavedOn = ChosenFor + 1;
    private const int Settings = SavedOn + 1;

    private const int SourceBits = 4;
    private const double LeastSpanCentimetres = 1;

    private readonly Profile _jumper;

    // The profile in the lowest four bits, and then four for each source.
    private readonly int _rig;
    private double[] _row = { 0, 0, 0, 0, 0, 0, 0, 30, 5, 450, 10, 0, 30, 5, 450, 10 };

    /// <param name="jumper">The profile that a jumper picks, or the on-chip tank for none.</param>
    public Wiring(Profile jumper)
    {
        _jumper = jumper;
        bool isStored = WiringFile.Load(_row);

        // A later release may have stored a profile or a source that this one lacks. The on-chip tank then drives nothing.
        const int First = Settings + SourceAt;
        const int Last = (int)Source.Ads1115;
        if (_row[Settings + ProfileAt] > (int)Profile.FlowPump || _row[First] > Last || _row[First + PerLoop] > Last)
        {
            _row[Settings + ProfileAt] = _row[First] = _row[First + PerLoop] = 0;
        }

        Profile profile = Choose(_row[Settings + ProfileAt]);
        _rig = (int)profile;
        for (int channel = 0; channel < 2; channel++)
        {
            // A jumper that has been fitted or moved means another rig, with other sensors.
            int at = Settings + SourceAt + (channel * PerLoop);
            _row[at] = _row[ChosenFor] == (int)profile ? _row[at] : 0;
            _rig |= profile == Profile.OnChip ? 0 : (int)_row[at] << (SourceBits * (channel + 1));
        }

        if (!isStored)
        {
            _row[ChosenFor] = _row[SavedOn] = _rig;
        }
    }

    public Profile Profile => (Profile)(_rig & 15);

    /// <summary>The stored <c>console.port</c>.</summary>
    public ConsoleChoice Console => (ConsoleChoice)(int)_row[Settings + ConsolePortAt];

    public bool IsNew => _row[SavedOn] != _rig;

    /// <summary>What this rig's settings are stored under. One sensor's calibration and gains must never serve another.</summary>
    public string FileName =>
        Profiles.Name(Profile) + (_rig >> SourceBits == 0 ? "" : "-" + ((int)SourceOf(0)).ToString() + ((int)SourceOf(1)).ToString());

    public Source SourceOf(int channel) => (Source)((_rig >> (SourceBits * (channel + 1))) & 15);

    public double[] Load()
    {
        double[] wiring = new double[Count];
        Array.Copy(_row, Settings, wiring, 0, Count);
        return wiring;
    }

    public string? Check(double[] wiring)
    {
        for (int channel = 0; channel < 2; channel++)
        {
            int loop = channel * PerLoop;
            string? conflict = Profiles.Conflict(Choose(wiring[ProfileAt]), channel, (Source)(int)wiring[SourceAt + loop]);
            if (conflict != null)
            {
                return _jumper == Profile.OnChip ? conflict : conflict + " (a jumper picks the profile)";
            }

            if (wiring[EmptyAt + loop] < wiring[FullAt + loop] + LeastSpanCentimetres)
            {
                string key = (channel + 1).ToString() + ".input.";
                return key + "empty must be at least 1 cm more than " + key + "full; both are distances down from the sensor";
            }
        }

        return null;
    }

    public void Save(double[] wiring)
    {
        double[] row = new double[_row.Length];
        Array.Copy(_row, row, ChosenFor);
        Array.Copy(wiring, 0, row, Settings, Count);
        row[ChosenFor] = (int)Choose(wiring[ProfileAt]);
        row[SavedOn] = _rig;
        for (int i = ChosenFor; i < row.Length; i++)
        {
            if (row[i] != _row[i])
            {
                WiringFile.Save(row);
                _row = row;
            }
        }
    }

    private Profile Choose(double setting) => _jumper == Profile.OnChip ? (Profile)(int)setting : _jumper;
}
