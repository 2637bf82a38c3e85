namespace NanoTune.Firmware;

/// <summary>The Modbus CRC. Over a frame together with its own CRC, it is zero.</summary>
internal static class Crc16
{
    public static int Of(byte[] bytes, int start, int count)
    {
        int crc = 0xFFFF;
        for (int i = start; i < start + count; i++)
        {
            // Eight steps of the polynomial A001 at once: they depend only on the low byte and its parity.
            int low = (crc ^ bytes[i]) & 0xFF;
            int parity = (0x6996 >> ((low ^ (low >> 4)) & 15)) & 1;
            crc = (crc >> 8) ^ (low << 6) ^ (low << 7) ^ (parity * 0xC001);
        }

        return crc;
    }
}
