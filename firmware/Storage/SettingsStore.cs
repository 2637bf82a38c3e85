using System;

namespace NanoTune.Firmware;

/// <summary>Keeps the settings in two files. A save replaces the older, so a power cut can never take the newer with it.</summary>
internal sealed class SettingsStore
{
    private readonly IStorage? _storage;
    private SettingValues? _stored;
    private int _newestSlot = 1;
    private int _sequence;

    public SettingsStore(IStorage? storage) => _storage = storage;

    public StorageState State { get; private set; }

    /// <summary>The newest whole copy laid over the defaults, or the defaults.</summary>
    public SettingValues Load(SettingValues defaults)
    {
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
                _stored = values;
                _newestSlot = slot;
                _sequence = file!.Sequence;
            }
        }

        // One damaged file alone is a first save that was cut short: the defaults are then the old settings.
        State = present == 0 ? StorageState.Empty : whole == 2 ? StorageState.Stored : present == 2 && whole == 0 ? StorageState.Lost : StorageState.Recovered;
        return _stored ?? defaults;
    }

    public Refusal? Save(SettingValues values)
    {
        if (_storage == null)
        {
            return new Refusal(RefusalKind.Storage, "this board has no storage; keep the text of export instead");
        }

        if (Holds(values))
        {
            return null;
        }

        try
        {
            // Unless both files are known to be whole, write both, so that one damaged byte never leaves nothing.
            for (int copies = State == StorageState.Stored ? 1 : 2; copies > 0; copies--)
            {
                byte[] bytes = SettingsFile.Encode(values, _sequence + 1);
                _storage.Write(1 - _newestSlot, bytes, bytes.Length);
                _newestSlot = 1 - _newestSlot;
                _sequence++;
            }
        }
        catch (Exception error)
        {
            State = StorageState.WriteFailed;
            return new Refusal(RefusalKind.Storage, "the write failed (" + LineEditor.Printable(error.Message) + "); the settings stay in use, so try again");
        }

        _stored = values;
        State = StorageState.Stored;
        return null;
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

    private bool Holds(SettingValues values)
    {
        if (State != StorageState.Stored)
        {
            return false;
        }

        for (int index = 0; index < SettingValues.Count && values != _stored; index++)
        {
            if (values[index] != _stored![index] && !SettingValues.IsLive(index))
            {
                return false;
            }
        }

        return true;
    }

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
