namespace NanoTune.Identification;

/// <summary>The output and the deviation during an experiment, from which a model is fitted.</summary>
internal sealed class ExperimentRecord
{
    public const int MostBlocks = 384;

    /// <summary>Whether samples are being added.</summary>
    public bool IsOn;

    private int _usableScans;

    public ExperimentRecord(int mostBlocks)
    {
        Outputs = new SignalRecord(mostBlocks);
        Deviations = new SignalRecord(mostBlocks);
    }

    /// <summary>The output, less <see cref="EarlierOutput"/>.</summary>
    public SignalRecord Outputs { get; }

    /// <summary>The deviation from the setpoint.</summary>
    public SignalRecord Deviations { get; }

    /// <summary>The output before the record began. The fit takes it to have been steady for one dead time.</summary>
    public int EarlierOutput { get; private set; }

    /// <summary>Which way the output last moved before the record began: 1, −1, or 0 if that is not known.</summary>
    public int EarlierSide { get; private set; }

    /// <summary>The blocks up to the last <see cref="MarkEnd"/>, or all of them if there was none.</summary>
    public int UsableBlocks => _usableScans == 0 ? Outputs.Blocks : _usableScans / Outputs.BlockScans;

    /// <summary>Begins a new record.</summary>
    public void Restart(int earlierOutput, int earlierSide = 0)
    {
        Outputs.Clear();
        Deviations.Clear();
        EarlierOutput = earlierOutput;
        EarlierSide = earlierSide;
        _usableScans = 0;
        IsOn = true;
    }

    /// <summary>Appends one scan.</summary>
    public void Add(int output, int deviation)
    {
        Outputs.Add(output - EarlierOutput);
        Deviations.Add(deviation);
    }

    /// <summary>
    /// Marks a good place to end: one where the output has been steady for a dead time, as it is before a relay switches.
    /// </summary>
    public void MarkEnd() => _usableScans = Outputs.Scans;
}
