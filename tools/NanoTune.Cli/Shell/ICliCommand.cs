using System.CommandLine;

namespace NanoTune.Cli.Shell;

/// <summary>A subcommand of <c>nanotune</c>. Every class that implements this is found and added, so a new command is one new file.</summary>
internal interface ICliCommand
{
    /// <summary>The name of the command that this one belongs under, such as <c>rules</c>; null for the top level.</summary>
    string? Parent => null;

    /// <summary>Declares the command. Its action returns an <see cref="ExitCode"/>, or throws a <see cref="CommandException"/>.</summary>
    Command Create(Terminal terminal);
}
