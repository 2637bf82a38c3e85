namespace NanoTune.Cli.Fit.Logs;

/// <summary>The trimmed cells of one line of a file, or of one row of a sheet. Lines count from 1.</summary>
/// <param name="Line">Where it stands in the file.</param>
/// <param name="Cells">From left to right.</param>
/// <param name="Places">Each cell's column, for a row that has only some of them.</param>
internal readonly record struct Row(int Line, string[] Cells, int[]? Places = null)
{
    public bool IsBlank => Array.TrueForAll(Cells, cell => cell.Length == 0);

    /// <summary>Whether it starts with a # that is not a spreadsheet's error, such as #REF! or #N/A.</summary>
    public bool IsComment => this[0] is ['#', ..] and not ([.., '!' or '?'] or "#N/A");

    /// <summary>A cell beyond the row's end is empty.</summary>
    public string this[int column] =>
        (Places is null ? column : Array.IndexOf(Places, column)) is >= 0 and var i && i < Cells.Length ? Cells[i] : "";
}
