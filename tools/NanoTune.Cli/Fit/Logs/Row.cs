namespace NanoTune.Cli.Fit.Logs;

/// <summary>The trimmed cells of one line of a file, or of one row of a sheet. Lines count from 1.</summary>
internal readonly record struct Row(int Line, string[] Cells)
{
    public bool IsBlank => Array.TrueForAll(Cells, cell => cell.Length == 0);

    /// <summary>Whether it starts with a # that is not a spreadsheet's error, such as #REF! or #N/A.</summary>
    public bool IsComment => this[0] is ['#', ..] and not ([.., '!' or '?'] or "#N/A");

    /// <summary>A cell beyond the row's end is empty.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}
