using System.CommandLine;
using System.Text;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using NanoTune.Firmware;

namespace NanoTune.Cli.Sil;

/// <summary><c>nanotune sil</c>: software in the loop.</summary>
internal sealed class SilCommand : ICliCommand
{
    // Far beyond the longest import, which is the only line that the firmware lets run past its own limit.
    private const int LongestLine = 65_536;

    public Command Create(Terminal terminal)
    {
        Option<string?> storage = FileStorage.Option();
        var command = new Command("sil", "Run the firmware in lock step with your own plant, over standard input and output.") { storage };
        command.SetAction(parsed =>
        {
            var session = new SilSession(FileStorage.Open(parsed.GetValue(storage)) ?? (IStorage)new MemoryStorage());
            var line = new StringBuilder();
            for (bool more = true; more; line.Clear())
            {
                more = ReadLine(terminal.Input, line);
                if (line.Length > LongestLine)
                {
                    terminal.Output.WriteLine($"err too-long a line must end within {LongestLine} characters");
                }
                else
                {
                    session.Answer(line.ToString(), terminal.Output);
                }

                terminal.Output.Flush();
            }

            return ExitCode.Done;
        });
        return command;
    }

    // TextReader.ReadLine would take any amount of memory, and after a lone CR would wait for a character that never comes.
    private static bool ReadLine(TextReader input, StringBuilder line)
    {
        int next;
        while ((next = input.Read()) is not (-1 or '\r' or '\n'))
        {
            if (line.Length <= LongestLine)
            {
                line.Append((char)next);
            }
        }

        return next != -1;
    }
}
