using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Text.Json.Nodes;

namespace NanoTune.Cli.Shell;

/// <summary>Finds the commands, runs the one asked for, and turns its failure into a message and an exit code.</summary>
internal static class CommandLine
{
    // An expression such as "-2/(s+1)" is a value, not a bundle of one-letter options.
    private static readonly ParserConfiguration Syntax = new() { EnablePosixBundling = false, ResponseFileTokenReplacer = null };

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancellation = default)
    {
        ParseResult parsed = BuildRoot(terminal).Parse(args, Syntax);
        try
        {
            if (parsed.Action is ParseErrorAction)
            {
                throw CommandException.WrongUsage(Explain(parsed));
            }

            var streams = new InvocationConfiguration { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false };
            return await parsed.InvokeAsync(streams, cancellation);
        }
        catch (Exception failure) when (failure is CommandException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            terminal.Error.WriteLine($"nanotune: {failure.Message}");
            if (args.Contains("--json"))
            {
                terminal.WriteJson(new JsonObject { ["error"] = failure.Message });
            }

            // The library refuses a value that it cannot use with an ArgumentException.
            return (failure as CommandException)?.Code ?? (failure is ArgumentException ? ExitCode.WrongUsage : ExitCode.Failed);
        }
    }

    /// <summary>A command's words after <c>nanotune</c>, such as <c>rules relay</c>.</summary>
    public static string PathOf(Command command) =>
        string.Join(' ', command.Parents.OfType<Command>().Append(command).Where(step => step is not RootCommand)
            .Select(step => step.Name));

    public static RootCommand BuildRoot(Terminal terminal)
    {
        var root = new RootCommand(
            "Flashes and watches a NanoTune board, runs its firmware on software plants, and does the desk work of a tune.");
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((SynchronousCommandLineAction)help.Action!);
        var commands = typeof(CommandLine).Assembly.GetTypes()
            .Where(type => type.IsClass && !type.IsAbstract && type.IsAssignableTo(typeof(ICliCommand)))
            .Select(type => (ICliCommand)Activator.CreateInstance(type)!)
            .Select(source => (source.Parent, Command: source.Create(terminal)))
            .OrderBy(entry => entry.Parent is not null)
            .ThenBy(entry => entry.Command.Name, StringComparer.Ordinal);
        foreach ((string? parent, Command command) in commands)
        {
            (parent is null ? root : root.Subcommands.Single(group => group.Name == parent)).Subcommands.Add(command);
        }

        return root;
    }

    private static string Explain(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See '{$"nanotune {PathOf(command)}".TrimEnd()} --help'.";
        string? stray = parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : null;
        if (command.Subcommands.Count > 0)
        {
            string[] names = [.. command.Subcommands.Select(subcommand => subcommand.Name)];
            return stray is null ? $"Name a command: {string.Join(", ", names)}. {help}" : $"{Spelling.Unknown("command", stray, names)} {help}";
        }

        return stray is ['-', '-', ..]
            ? $"{Spelling.Unknown("option", stray.Split('=')[0], command.Options.Select(option => option.Name))} {help}"
            : $"{string.Join(" ", parsed.Errors.Select(error => error.Message))} {help}";
    }
}
