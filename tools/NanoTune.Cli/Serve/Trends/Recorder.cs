using System.Globalization;
using System.Text;

namespace NanoTune.Cli.Serve.Trends;

/// <summary>Writes every scan to a file, for as long as the disk lasts. It never overwrites one.</summary>
internal sealed class Recorder(string folder) : IDisposable
{
    private readonly Lock _turn = new();
    private FileStream? _file;
    private int _loops;

    /// <summary>The present or last recording; null before the first.</summary>
    public Recording? Latest { get; private set; }

    /// <summary>Ends any recording and begins a new file. A failure shows in <see cref="Latest"/>.</summary>
    public void Start(IReadOnlyList<Units> loops)
    {
        lock (_turn)
        {
            Stop();
            string stem = Path.Combine(folder, "nanotune-" + DateTime.Now.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture));
            string path = Enumerable.Range(1, int.MaxValue).Select(copy => copy == 1 ? $"{stem}.csv" : $"{stem}-{copy}.csv").First(name => !Path.Exists(name));
            (Latest, _loops) = (new Recording(path, IsOn: true), loops.Count);
            Write(CsvLog.Header(loops), rows: 0);
        }
    }

    public void Add(IReadOnlyCollection<Sample> samples)
    {
        lock (_turn)
        {
            if (Latest is { IsOn: true })
            {
                Write(string.Concat(samples.Select(sample => CsvLog.Row(sample, _loops))), samples.Count);
            }
        }
    }

    public void Stop()
    {
        lock (_turn)
        {
            _file?.Dispose();
            (_file, Latest) = (null, Latest is null ? null : Latest with { IsOn = false });
        }
    }

    public void Dispose() => Stop();

    // Unbuffered and in whole rows, so that the file can be read at any moment and survives the end of this process.
    private void Write(string text, int rows)
    {
        Recording recording = Latest!;
        try
        {
            _file ??= new FileStream(recording.Path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
            _file.Write(Encoding.UTF8.GetBytes(text));
            Latest = recording with { Rows = recording.Rows + rows, Bytes = _file.Position };
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            Latest = recording with { Problem = $"The log cannot be written. {failure.Message}" };
            Stop();
        }
    }
}
