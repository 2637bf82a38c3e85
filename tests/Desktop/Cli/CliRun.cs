using System.Text.Json.Nodes;
using NanoTune.Cli.Shell;

namespace NanoTune.Tests.Desktop.Cli;

/// <summary>One run of the command, inside the test's process.</summary>
internal sealed record CliRun(int ExitCode, string Output, string Error)
{
    public JsonObject Json => JsonNode.Parse(Output).AsObject();

    /// <summary>Runs a command line, in which double quotes group words.</summary>
    public static CliRun Of(string commandLine, string input = "")
    {
        using var output = new StringWriter { NewLine = "\n" };
        using var error = new StringWriter { NewLine = "\n" };
        string[] args = [.. System.CommandLine.Parsing.CommandLineParser.SplitCommandLine(commandLine)];
        int exitCode = CommandLine.RunAsync(args, new Terminal(new StringReader(input), output, error)).GetAwaiter().GetResult();
        return new CliRun(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>A number in the JSON, by a path such as <c>margins.ms</c> or <c>loops.0.kp</c>.</summary>
    public double Number(string path) =>
        (double)path.Split('.').Aggregate((JsonNode)Json, (node, step) => node is JsonArray array ? array[int.Parse(step, null)] : node[step]);
}
