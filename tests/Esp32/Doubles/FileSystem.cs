using NanoTune.Tests.Esp32;

namespace System.IO;

public enum FileMode
{
    Create,
}

public enum FileAccess
{
    Write,
}

public static class File
{
    public static bool Exists(string path) => Find(path) != null;

    public static byte[] ReadAllBytes(string path) => Find(path)?.Contents ?? throw new InvalidOperationException("No such file.");

    internal static FileStream? Find(string path)
    {
        foreach (FileStream file in Chip.Files)
        {
            if (file.Name == path)
            {
                return file;
            }
        }

        return null;
    }
}

/// <summary>Empties the file when it opens, and commits what was written only when it closes, which stalls everything.</summary>
public sealed class FileStream : IDisposable
{
    private const int EraseMicroseconds = 250_000;

    private byte[] _written = new byte[0];

    public FileStream(string path, FileMode mode, FileAccess access)
    {
        if (path.Substring(0, 3) != "I:\\" || mode != FileMode.Create || access != FileAccess.Write)
        {
            throw new ArgumentException("No such drive or mode.");
        }

        Name = path;
        Chip.Files.Remove(File.Find(path));
        Chip.Files.Add(this);
    }

    public string Name { get; }

    internal byte[] Contents { get; private set; } = new byte[0];

    public void Write(byte[] buffer, int offset, int count)
    {
        byte[] longer = new byte[_written.Length + count];
        Array.Copy(_written, longer, _written.Length);
        Array.Copy(buffer, offset, longer, _written.Length, count);
        _written = longer;
    }

    public void Dispose()
    {
        Contents = _written;
        Chip.Block(EraseMicroseconds);
    }
}
