namespace NanoTune.Tests.Firmware;

/// <summary>The other end of a Modbus line. Frames are written in hexadecimal, without their CRC.</summary>
public static class ModbusMaster
{
    private const string Digits = "0123456789ABCDEF";

    public static byte[] Frame(string hex) => WithCrc(Bytes(hex));

    public static byte[] Bytes(string hex)
    {
        byte[] bytes = new byte[(hex.Length + 1) / 3];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)((16 * Digits.IndexOf(hex[3 * i])) + Digits.IndexOf(hex[(3 * i) + 1]));
        }

        return bytes;
    }

    public static byte[] WithCrc(byte[] body)
    {
        byte[] frame = new byte[body.Length + 2];
        body.CopyTo(frame, 0);
        int crc = Crc(body);
        frame[body.Length] = (byte)crc;
        frame[body.Length + 1] = (byte)(crc >> 8);
        return frame;
    }

    // Bit by bit, as the serial line specification gives it.
    public static int Crc(byte[] bytes)
    {
        int crc = 0xFFFF;
        foreach (byte next in bytes)
        {
            crc ^= next;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc & 1) == 0 ? crc >> 1 : (crc >> 1) ^ 0xA001;
            }
        }

        return crc;
    }

    public static string Ask(ScriptedDevice device, string hex)
    {
        device.Modbus.Send(Frame(hex));
        return Listen(device);
    }

    /// <summary>Waits 50 ms, and gives the reply; empty if none came.</summary>
    public static string Listen(ScriptedDevice device)
    {
        device.ServeLinks();
        device.Board.Microseconds += 50_000;
        device.ServeLinks();
        byte[] reply = device.Modbus.Receive();
        Assert.IsTrue(reply.Length == 0 || Crc(reply) == 0, "the reply's CRC is wrong");
        string hex = "";
        for (int i = 0; i < reply.Length - 2; i++)
        {
            hex += (i == 0 ? "" : " ") + Digits.Substring(reply[i] >> 4, 1) + Digits.Substring(reply[i] & 15, 1);
        }

        return hex;
    }
}
