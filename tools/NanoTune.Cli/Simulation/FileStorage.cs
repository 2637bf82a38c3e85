using NanoTune.Cli.Shell;
using NanoTune.Firmware;

namespace NanoTune.Cli.Simulation;

/// <summary>The firmware's two settings files, in a folder.</summary>
internal sealed class FileStorage : IStorage
{
    private readonly string _folder;

    private FileStorage(string folder) => _folder = folder;

    public static System.CommandLine.Option<string?> Option() =>
        new("--storage") { Description = "Keep the settings in this folder between runs.", HelpName = "DIR" };

    /// <summary>Creates the folder if need be. Null gives null: nothing is stored.</summary>
    /// <exception cref="CommandException">The path cannot be a folder.</exception>
    public static FileStorage? Open(string? folder)
    {
        try
        {
            return folder is null ? null : new FileStorage(Directory.CreateDirectory(folder).FullName);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw CommandException.WrongUsage($"--storage needs a folder, and '{folder}' cannot be one. {failure.Message}");
        }
    }

    public byte[]? Read(int slot) => File.Exists(PathOf(slot)) ? File.ReadAllBytes(PathOf(slot)) : null;

    public void Write(int slot, byte[] contents, int count)
    {
        using FileStream file = File.Create(PathOf(slot));
        file.Write(contents, 0, count);
        file.Flush(flushToDisk: true);
    }

    private string PathOf(int slot) => Path.Combine(_folder, $"settings-{slot}.dat");
}
