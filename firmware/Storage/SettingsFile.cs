using System;

namespace NanoTune.Firmware;

/// <summary>One stored copy of the settings.</summary>
/// <remarks>
/// Format 1, little-endian: the letters NTS, the format number (1 byte), a sequence number (4), then for each setting its loop (1), its
/// key's number (1) and its value as a double (8), and last a CRC-32 of all that (4). A setting that a file lacks keeps its default, and one
/// that this release does not know is passed over, so adding a setting needs no new format. The numbers of a loop's
/// <see cref="TunedModel"/> follow in entries of the same shape, whose key numbers start at 200.
/// </remarks>
internal sealed class SettingsFile
{
    private const uint Signature = 'N' | ('T' << 8) | ('S' << 16) | (1 << 24);
    private const int SequenceAt = 4;
    private const int HeaderLength = 8;
    private const int EntryLength = 10;
    private const int CrcLength = 4;
    private const int FirstModelKey = 200;

    private readonly byte[] _bytes;

    private SettingsFile(byte[] bytes) => _bytes = bytes;

    /// <summary>Counts the saves. It may wrap.</summary>
    public int Sequence => BitConverter.ToInt32(_bytes, SequenceAt);

    /// <summary>The file, or null if it is damaged or of another format.</summary>
    public static SettingsFile? Open(byte[] bytes)
    {
        int end = bytes.Length - CrcLength;
        bool whole = end >= HeaderLength && (end - HeaderLength) % EntryLength == 0
            && BitConverter.ToUInt32(bytes, 0) == Signature && BitConverter.ToUInt32(bytes, end) == FileCrc.Extend(0, bytes, 0, end);
        return whole ? new SettingsFile(bytes) : null;
    }

    /// <summary>The defaults overlaid with the file's values, or null if those could not have been set.</summary>
    public SettingValues? Decode(SettingValues defaults)
    {
        SettingValues values = defaults.Copy();
        float[]?[] models = new float[SettingValues.Loops + 1][];
        for (int at = HeaderLength; at < _bytes.Length - CrcLength; at += EntryLength)
        {
            int loop = _bytes[at], place = _bytes[at + 1] - FirstModelKey, index = SettingValues.IndexOf(loop, _bytes[at + 1]);
            double value = BitConverter.ToDouble(_bytes, at + 2);
            if (loop is 1 or 2 && place is >= 0 and < TunedModel.Length)
            {
                (models[loop] ??= new float[TunedModel.Length])[place] = (float)value;
            }

            if (index < 0 || values[index] == value)
            {
                continue;
            }

            if (!SettingsTable.At(index).Accepts(value))
            {
                return null;
            }

            values[index] = value;
        }

        values.SetTunedModel(1, models[1]);
        values.SetTunedModel(2, models[2]);
        return (SettingRules.Check(values, 1) ?? SettingRules.Check(values, 2)) == null ? values : null;
    }

    /// <summary>Writes a file in memory, a few settings at a time.</summary>
    public sealed class Encoder
    {
        private const int SettingsPerSlice = 3;

        private int _index;
        private int _length = HeaderLength;
        private uint _crc;

        public Encoder(SettingValues values, int sequence)
        {
            Values = values;
            int models = (values.TunedModelOf(1) == null ? 0 : 1) + (values.TunedModelOf(2) == null ? 0 : 1);
            Bytes = new byte[HeaderLength + ((SettingValues.Count - SettingValues.Loops + (models * TunedModel.Length)) * EntryLength)
                + CrcLength];
            BitConverter.GetBytes(Signature).CopyTo(Bytes, 0);
            BitConverter.GetBytes(sequence).CopyTo(Bytes, SequenceAt);
            _crc = FileCrc.Extend(0, Bytes, 0, HeaderLength);
        }

        public SettingValues Values { get; }

        public byte[] Bytes { get; }

        /// <summary>One slice. False means that the file was already whole.</summary>
        public bool Work()
        {
            byte[] bytes = Bytes;
            int start = _length;
            for (; _length < bytes.Length - CrcLength && _length < start + (SettingsPerSlice * EntryLength); _index++)
            {
                int place = _index - SettingValues.Count, loop = 1 + (place / TunedModel.Length);
                if (place < 0 && !SettingValues.IsLive(_index))
                {
                    Write(SettingValues.LoopAt(_index), SettingValues.IdAt(_index), Values[_index]);
                }
                else if (place >= 0 && Values.TunedModelOf(loop) is { } model)
                {
                    Write(loop, FirstModelKey + (place % TunedModel.Length), model[place % TunedModel.Length]);
                }
            }

            _crc = FileCrc.Extend(_crc, bytes, start, _length);
            BitConverter.GetBytes(_crc).CopyTo(bytes, _length);
            return _length > start;
        }

        private void Write(int loop, int key, double value)
        {
            Bytes[_length] = (byte)loop;
            Bytes[_length + 1] = (byte)key;
            BitConverter.GetBytes(value).CopyTo(Bytes, _length + 2);
            _length += EntryLength;
        }
    }
}
