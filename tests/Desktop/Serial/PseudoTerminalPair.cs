using System.Diagnostics;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Serial;

/// <summary>A null-modem cable made by socat, which can be cut and restored.</summary>
internal sealed class PseudoTerminalPair : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private Process _socat;

    public PseudoTerminalPair() => Connect();

    public string DeviceEnd => _folder.PathOf("device");

    public string HostEnd => _folder.PathOf("host");

    public void Connect()
    {
        _socat = ExternalProgram.Start("socat", $"pty,raw,echo=0,link={DeviceEnd}", $"pty,raw,echo=0,link={HostEnd}");
        ExternalProgram.WaitUntil(() => File.Exists(DeviceEnd) && File.Exists(HostEnd), "socat has made both ends");
    }

    public void Cut()
    {
        // A link left behind would lead to whichever terminal next takes its number.
        File.Delete(DeviceEnd);
        File.Delete(HostEnd);
        _socat?.Kill();
        _socat?.WaitForExit();
        _socat?.Dispose();
        _socat = null;
    }

    public void Dispose()
    {
        Cut();
        _folder.Dispose();
    }
}
