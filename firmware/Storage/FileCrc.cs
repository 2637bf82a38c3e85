namespace NanoTune.Firmware;

/// <summary>The CRC-32 of Ethernet and zip.</summary>
internal static class FileCrc
{
    // The remainders of the reflected polynomial 0xEDB88320 for four bits. Those for whole bytes would take a kilobyte of the heap.
    private static readonly uint[] Remainders =
    {
        0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
        0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C, 0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C,
    };

    /// <summary>The CRC of the bytes before <paramref name="end"/>, given that of those before <paramref name="start"/>, which for none is 0.</summary>
    public static uint Extend(uint crc, byte[] bytes, int start, int end)
    {
        uint[] remainders = Remainders;
        crc = ~crc;
        for (int i = start; i < end; i++)
        {
            crc ^= bytes[i];
            crc = (crc >> 4) ^ remainders[crc & 15];
            crc = (crc >> 4) ^ remainders[crc & 15];
        }

        return ~crc;
    }
}
