namespace NanoTune.Firmware;

/// <summary>The CRC-32 of Ethernet and zip.</summary>
internal static class FileCrc
{
    private const uint Polynomial = 0xEDB88320;

    public static uint Of(byte[] bytes, int count)
    {
        // Four bits at a time: a table for whole bytes would take longer to build than a file takes to check.
        uint[] table = new uint[16];
        for (uint nibble = 0; nibble < table.Length; nibble++)
        {
            uint entry = nibble;
            for (int bit = 0; bit < 4; bit++)
            {
                entry = (entry >> 1) ^ ((entry & 1) == 0 ? 0 : Polynomial);
            }

            table[nibble] = entry;
        }

        uint crc = uint.MaxValue;
        for (int i = 0; i < count; i++)
        {
            crc ^= bytes[i];
            crc = (crc >> 4) ^ table[crc & 15];
            crc = (crc >> 4) ^ table[crc & 15];
        }

        return ~crc;
    }
}
