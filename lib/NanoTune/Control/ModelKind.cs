namespace NanoTune.Control;

/// <summary>Where the pole of a <see cref="FirstOrderModel"/> lies.</summary>
public enum ModelKind
{
    /// <summary>K·exp(−L·s)/(T·s + 1).</summary>
    Stable,

    /// <summary>K·exp(−L·s)/s.</summary>
    Integrating,

    /// <summary>K·exp(−L·s)/(T·s − 1).</summary>
    Unstable,
}
