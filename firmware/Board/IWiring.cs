namespace NanoTune.Firmware;

/// <summary>
/// An <see cref="IBoard"/> that is wired by setting implements this too. It keeps those settings, as it needs them first.
/// </summary>
/// <remarks>
/// A wiring is twelve values: <c>profile</c>, <c>console.port</c>, and then for each loop <c>input.source</c>, <c>input.empty</c>,
/// <c>input.full</c>, <c>input.k-factor</c> and <c>input.full-flow</c>. A word is its place among the setting's choices.
/// </remarks>
public interface IWiring
{
    /// <summary>Whether nothing has been saved since the wiring changed. Every loop then starts in manual.</summary>
    bool IsNew { get; }

    /// <summary>The stored wiring, which overrides the presets and the stored settings.</summary>
    double[] Load();

    /// <summary>Null if a wiring can be built; otherwise the choices that conflict.</summary>
    string? Check(double[] wiring);

    /// <summary>Takes a checked wiring's distances and K-factors into use at once. The rest waits for the next start.</summary>
    void Calibrate(double[] wiring);

    /// <summary>Stores a checked wiring, at every save. It may stall the whole program, and may throw.</summary>
    void Save(double[] wiring);
}
