namespace NanoTune.Firmware;

/// <summary>
/// An <see cref="IBoard"/> whose inputs are more than a converter may implement this too. No member may block or allocate.
/// </summary>
public interface ISensors
{
    /// <summary>Why <see cref="IBoard.ReadInput"/> has just given <see cref="Signal.Invalid"/> for input 0 or 1.</summary>
    Fault FaultOf(int channel);

    /// <summary>The seconds for which the input repeats one reading; 0 if every scan gets a new one.</summary>
    double UpdateInterval(int channel);

    /// <summary>
    /// Whether the reading is already a share of the span, as a ranger's or a pulse meter's is, and no voltage. A steady 0 is then an empty
    /// tank or no flow, and no fault.
    /// </summary>
    bool IsScaled(int channel);
}
