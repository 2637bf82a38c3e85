using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Serve.Links;

/// <summary>Which serial port <c>serve</c> takes when it is told of none.</summary>
internal static class PortChoice
{
    /// <exception cref="CommandException">There is none, or more than one.</exception>
    public static string Only(IReadOnlyList<string> likely) => likely switch
    {
        [var only] => only,
        [] => throw CommandException.WrongUsage(
            "No board is plugged in. Plug one in, give its --port PORT, or try a virtual rig with --plant level."),
        _ => throw CommandException.WrongUsage($"Several ports could be the board: {string.Join(", ", likely)}. Choose one with --port."),
    };
}
