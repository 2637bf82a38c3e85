using System.CommandLine;
using System.CommandLine.Invocation;

namespace NanoTune.Cli.Shell;

/// <summary><c>--help</c>: the usual text, after what to try first or before a command's examples.</summary>
internal sealed class HelpWithExamples(SynchronousCommandLineAction usualHelp) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        TextWriter output = parseResult.InvocationConfiguration.Output;
        Command command = parseResult.CommandResult.Command;
        if (command is RootCommand)
        {
            output.WriteLine("Try first:");
            int width = Examples.First.Max(example => example.Line.Length);
            foreach ((string line, string does) in Examples.First)
            {
                output.WriteLine($"  nanotune {line.PadRight(width)}  {does}");
            }

            output.WriteLine();
        }

        int exitCode = usualHelp.Invoke(parseResult);
        string[] examples = [.. Examples.Of(CommandLine.PathOf(command))];
        if (examples.Length > 0)
        {
            output.WriteLine(examples.Length == 1 ? "Example:" : "Examples:");
            Array.ForEach(examples, line => output.WriteLine($"  nanotune {line}"));
        }

        return exitCode;
    }
}
