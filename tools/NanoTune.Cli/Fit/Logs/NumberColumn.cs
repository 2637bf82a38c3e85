using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Collects a column's numbers. Whether 1,234 has decimals or thousands is settled once every cell has been seen.</summary>
internal sealed class NumberColumn
{
    private readonly LongList _values = new();

    // For each value, the mark that could group thousands, or 0.
    private readonly List<byte> _doubts = [];
    private readonly HashSet<char> _marks = [];
    private (int Line, string Cell) _firstDoubt;

    /// <summary>The decimal marks that cells showed beyond doubt.</summary>
    public IReadOnlySet<char> Marks => _marks;

    /// <summary>The unit written in the cells, if any.</summary>
    public string Unit { get; private set; } = "";

    /// <summary>Adds the number that <paramref name="cell"/> was read as, or NaN for none.</summary>
    /// <exception cref="CommandException">Its unit differs from that of an earlier cell.</exception>
    public void Add(NumberCell? read, string cell, int line)
    {
        NumberCell number = read ?? new NumberCell(double.NaN);
        if (number.IsDoubtful)
        {
            _firstDoubt = _firstDoubt.Line == 0 ? (line, cell) : _firstDoubt;
        }
        else if (number.Mark != '\0')
        {
            _marks.Add(number.Mark);
        }

        if (number.Unit.Length > 0 && number.Unit != Unit)
        {
            Unit = Unit.Length == 0 ? number.Unit : throw CommandException.Failed($"Line {line}: {Cell.Quote(cell)} is not in {Unit}, as the cells above it are. Use one unit in a column.");
        }

        _values.Add(number.Value);
        _doubts.Add((byte)(number.IsDoubtful ? number.Mark : 0));
    }

    /// <param name="stated">The decimal mark that the user gave.</param>
    /// <param name="shown">The one that the other columns show.</param>
    /// <param name="usual">The one that goes with this kind of file.</param>
    /// <exception cref="CommandException">Nothing tells what a mark means.</exception>
    public double[] Finish(char? stated, char? shown, char usual)
    {
        double[] values = _values.Take();
        char? mark = stated ?? _marks.Count switch
        {
            0 => shown ?? (_doubts.TrueForAll(doubt => doubt == 0 || doubt == usual) ? usual : null),
            1 => _marks.Single(),
            _ => null,
        };
        if (_firstDoubt.Line > 0 && mark is null)
        {
            throw CommandException.Failed(
                $"Line {_firstDoubt.Line}: the mark in {Cell.Quote(_firstDoubt.Cell)} could be a decimal mark or could group thousands. Give --decimal point or --decimal comma.");
        }

        for (int i = 0; i < values.Length; i++)
        {
            values[i] = _doubts[i] == 0 || _doubts[i] == mark ? values[i] : Math.Round(values[i] * 1000);
        }

        return values;
    }
}
