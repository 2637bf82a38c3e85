using System;

namespace NanoTune.Firmware;

/// <summary>Keeps the settings in two files. A save replaces the older, so a power cut can never take the newer with it.</summary>
internal sealed class SettingsStore
{
    private readonly IStorage? _storage;
    private readonly IWiring? _wiring;
    private long _storedFingerprint;
    private SettingValues? _due;
    private SettingsFile.Encoder? _encoder;
    private int _newestSlot = 1;
    private int _sequence;

    public SettingsStore(IStorage? storage, IWiring? wiring)
    {
        _storage = storage;
        _wiring = wiring;
    }

    public StorageState State { get; private set; }

    /// <summary>Whether a save has been left for <see cref="Work"/>.</summary>
    public bool IsDue => _due != null;

    /// <summary>The newest whole copy laid over the defaults, or the defaults.</summary>
    public SettingValues Load(SettingValues defaults)
    {
        SettingValues newest = defaults;
        int present = 0;
        int whole = 0;
        for (int slot = 0; slot < 2; slot++)
        {
            byte[]? bytes = Read(slot);
            SettingsFile? file = bytes == null ? null : SettingsFile.Open(bytes);
            SettingValues? values = file?.Decode(defaults);
            present += bytes == null ? 0 : 1;
            if (values != null && (whole++ == 0 || file!.Sequence - _sequence > 0))
            {
                newest = values;
                _newestSlot = slot;
                _sequence = file!.Sequence;
            }
        }

        // One damaged file alone is a first save that was cut short: the defaults are then the old settings.
        State = present == 0 ? StorageState.Empty : whole == 2 ? StorageState.Stored : present == 2 && whole == 0 ? StorageState.Lost : StorageState.Recovered;
        if (_wiring != null)
        {
            Wiring.Overlay(newest = newest.Copy(), _wiring.Load());
        }

        _storedFingerprint = newest.Fingerprint;
        if (_wiring != null && _wiring.IsNew)
        {
            // These settings were stored when something else was wired, or long ago.
            newest[1, LoopKey.Startup] = newest[2, LoopKey.Startup] = 0;
        }

        return newest;
    }

    /// <summary>Saves at once, in place of any save that was left for later.</summary>
    public Refusal? Save(SettingValues values)
    {
        if (_storage == null)
        {
            return new Refusal(RefusalKind.Storage, "this board has no storage; keep the text of export instead");
        }

        SaveLater(null);
        if (Holds(values) && (_wiring == null || !_wiring.IsNew))
        {
            return null;
        }

        SettingsFile.Encoder file = new(values, _sequence + 1);
        while (file.Work())
        {
        }

        return Write(file);
    }

    /// <summary>Leaves a save to <see cref="Work"/>.</summary>
    public void SaveLater(SettingValues? values)
    {
        _due = _storage == null ? null : values;
        _encoder = null;
    }

    /// <summary>One slice of a save that was left for later, whose failure shows in <see cref="State"/>. False means that there is none.</summary>
    public bool Work(ScanClock clock)
    {
        if (_due == null)
        {
            return false;
        }

        SettingsFile.Encoder file = _encoder ??= new SettingsFile.Encoder(_due, _sequence + 1);
        if (!file.Work())
        {
            SaveLater(null);
            clock.ExcuseStall();
            Write(file);
        }

        return true;
    }

    /// <summary>The state in a word, which is <c>changed</c> when there is something to save.</summary>
    public string Describe(SettingValues values) => State switch
    {
        StorageState.Stored => Holds(values) ? "stored" : "changed",
        StorageState.Recovered => "recovered",
        StorageState.Lost => "lost",
        StorageState.WriteFailed => "write-failed",
        _ => "not-stored",
    };

    private Refusal? Write(SettingsFile.Encoder file)
    {
        try
        {
            // Unless both files are known to be whole, write both, so that one damaged byte never leaves nothing.
            int sequence = _sequence + 1;
            for (int copies = State == StorageState.Stored ? 1 : 2; copies > 0; copies--)
            {
                _storage!.Write(1 - _newestSlot, file.Bytes, file.Bytes.Length);
                _newestSlot = 1 - _newestSlot;
                _sequence = sequence;
            }

            _wiring?.Save(Wiring.Of(file.Values));
        }
        catch (Exception error)
        {
            State = StorageState.WriteFailed;
            return new Refusal(RefusalKind.Storage,
                "the write failed (" + Words.Printable(error.Message) + "); the settings stay in use, so try again");
        }

        _storedFingerprint = file.Values.Fingerprint;
        State = StorageState.Stored;
        return null;
    }

    private bool Holds(SettingValues values) => State == StorageState.Stored && values.Fingerprint == _storedFingerprint;

    private byte[]? Read(int slot)
    {
        try
        {
            return _storage?.Read(slot);
        }
        catch (Exception)
        {
            // A file that is there but cannot be read counts as damaged.
            return new byte[0];
        }
    }
}
