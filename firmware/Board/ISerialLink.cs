namespace NanoTune.Firmware;

/// <summary>A byte stream that never makes its caller wait.</summary>
public interface ISerialLink
{
    /// <summary>Takes up to <paramref name="count"/> bytes that have already arrived, and returns how many.</summary>
    /// <remarks>A link whose buffer has overflowed may return −1 once, at the place where bytes are missing.</remarks>
    int Read(byte[] buffer, int offset, int count);

    /// <summary>Sends as many of the bytes as fit without waiting, and returns how many.</summary>
    int Write(byte[] buffer, int offset, int count);
}
