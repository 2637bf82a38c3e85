using System;

namespace NanoTune.Boards.Esp32;

/// <summary>A row of numbers in two files. A save replaces the older, so a power cut can never take the newer with it.</summary>
/// <remarks>
/// Format 1 is little-endian doubles: the format number, a sequence number, the values, and a checksum of the bytes before it. Values
/// that a file lacks keep their defaults, and any beyond those known are passed over, so adding one needs no new format.
/// </remarks>
internal static class WiringFile
{
    /// <summary>Where the caller's values start in a row.</summary>
    public const int FirstValue = 2;

    private const int Format = 1;
    private const int Sequence = 1;
    private const int Size = sizeof(double);

    /// <summary>Lays the newer whole file over a row of defaults, whose first two numbers are 0. False means that there is none.</summary>
    public static bool Load(double[] row)
    {
        for (int slot = 0; slot < 2; slot++)
        {
            byte[]? bytes = Read(slot);
            if (bytes != null && row[Sequence] < BitConverter.ToDouble(bytes, Sequence * Size))
            {
                for (int i = 0; i < row.Length && i < (bytes.Length / Size) - 1; i++)
                {
                    row[i] = BitConverter.ToDouble(bytes, i * Size);
                }
            }
        }

        return row[0] == Format;
    }

    /// <summary>Stores a row that follows from the one last loaded or saved.</summary>
    public static void Save(double[] row)
    {
        row[0] = Format;
        row[Sequence]++;
        byte[] bytes = new byte[(row.Length + 1) * Size];
        for (int i = 0; i <= row.Length; i++)
        {
            BitConverter.GetBytes(i < row.Length ? row[i] : Checksum(bytes)).CopyTo(bytes, i * Size);
        }

        new FlashStorage("wiring").Write((int)row[Sequence] % 2, bytes, bytes.Length);
    }

    private static byte[]? Read(int slot)
    {
        try
        {
            byte[]? bytes = new FlashStorage("wiring").Read(slot);
            bool isWhole = bytes != null && bytes.Length > FirstValue * Size && bytes.Length % Size == 0
                && BitConverter.ToDouble(bytes, 0) == Format && BitConverter.ToDouble(bytes, bytes.Length - Size) == Checksum(bytes);
            return isWhole ? bytes : null;
        }
        catch (Exception)
        {
            // A file that cannot be read counts as damaged.
            return null;
        }
    }

    // The bytes as a number in base 256, modulo a prime.
    private static double Checksum(byte[] bytes)
    {
        const int Prime = 8_388_593;
        int sum = 0;
        for (int i = 0; i < bytes.Length - Size; i++)
        {
            sum = ((sum << 8) | bytes[i]) % Prime;
        }

        return sum;
    }
}
