using System.Globalization;
using NanoTune.Boards.Virtual;
using NanoTune.Firmware;

namespace NanoTune.Cli.Sil;

/// <summary>The firmware's console with one more command, <c>tick</c>, by which the caller's own plant moves the clock.</summary>
internal sealed class SilSession(IStorage storage)
{
    private const string TickUsage = "write tick COUNT1 COUNT2, then button if it is down; a count is 0 to 4095, or x for a failed conversion";

    private static readonly char[] Blanks = [' ', '\t', '\u00A0', '\uFEFF'];

    private readonly VirtualDevice _device = new(new VirtualBoard { Name = "sil", Storage = storage });

    /// <summary>Writes the line's reply, after any telemetry that it caused. An empty line has none.</summary>
    public void Answer(string line, TextWriter output)
    {
        string[] words = line.ToLowerInvariant().Split(Blanks, StringSplitOptions.RemoveEmptyEntries);
        string? reply = words is ["tick", .. var arguments] ? Tick(arguments) : _device.Device.Execute(line);
        if (_device.Device.TakeTelemetry() is { } telemetry)
        {
            output.WriteLine(telemetry.TrimEnd());
        }

        if (reply is not null)
        {
            output.WriteLine(words is ["help"] ? $"{reply}; tick COUNT1 COUNT2 [button]" : reply);
        }
    }

    private static int? ParseInput(string word) =>
        word == "x" ? Signal.Invalid
        : int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int counts) && counts <= Signal.FullScaleCounts ? Signal.FromCounts(counts, 1)
        : null;

    private string Tick(string[] arguments)
    {
        if (arguments is not ([_, _] or [_, _, "button"]))
        {
            return $"err usage {TickUsage}";
        }

        if ((ParseInput(arguments[0]), ParseInput(arguments[1])) is not (int first, int second))
        {
            return $"err value the {(ParseInput(arguments[0]) is null ? "first" : "second")} input is not a whole count in range; {TickUsage}";
        }

        VirtualBoard board = _device.Board;
        board.SetInput(0, first);
        board.SetInput(1, second);
        board.IsButtonDown = arguments.Length == 3;
        _device.Step();
        StoreAppliedGains();
        return FormattableString.Invariant($"ok {board.GetOutput(0):F2} {board.GetOutput(1):F2} {StateOf(1)} {StateOf(2)}");
    }

    // The caller may quit as soon as a reply shows the tune's end, which on a device is some slices of work before the save.
    private void StoreAppliedGains()
    {
        Device device = _device.Device;
        while (device.GetLoop(1).State != LoopState.Tuning && device.GetLoop(2).State != LoopState.Tuning && device.Work())
        {
        }
    }

    private string StateOf(int loop) => LoopStates.Name(_device.Device.GetLoop(loop).State);
}
