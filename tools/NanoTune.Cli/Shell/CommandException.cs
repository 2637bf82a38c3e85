namespace NanoTune.Cli.Shell;

/// <summary>Ends a command with a message for the user, and no stack trace.</summary>
internal sealed class CommandException : Exception
{
    private CommandException(string message, int code)
        : base(message) => Code = code;

    /// <summary>The <see cref="ExitCode"/>.</summary>
    public int Code { get; }

    /// <summary>The command line is at fault.</summary>
    public static CommandException WrongUsage(string message) => new(message, ExitCode.WrongUsage);

    /// <summary>The request made sense, but the job could not be done.</summary>
    public static CommandException Failed(string message) => new(message, ExitCode.Failed);
}
