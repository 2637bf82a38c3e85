using System.IO.Ports;

namespace NanoTune.Cli.Flash;

/// <summary>This computer's serial ports.</summary>
internal static class SerialPorts
{
    private static readonly string[] UsbNames = ["ttyUSB", "ttyACM", "cu.usb", "cu.SLAB", "cu.wchusb"];

    /// <summary>Those that may lead to a board.</summary>
    public static string[] Likely() => Likely(SerialPort.GetPortNames());

    /// <summary>USB ports, as far as a name tells. On Windows it tells only that COM1 is the motherboard's.</summary>
    public static string[] Likely(IEnumerable<string> names) =>
    [
        .. names
            .Where(name => name.StartsWith("COM", StringComparison.Ordinal) ? name != "COM1" : UsbNames.Any(name.Contains))
            .Distinct().OrderBy(name => name.Length).ThenBy(name => name, StringComparer.Ordinal),
    ];
}
