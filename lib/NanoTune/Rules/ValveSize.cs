namespace NanoTune.Rules;

/// <summary>The row of Table II that an <see cref="MrftRule"/> follows. A smaller valve fills faster, as if through a wider tube.</summary>
public enum ValveSize
{
    /// <summary>Not a flow loop: the general rule.</summary>
    None,

    /// <summary>The row for twice the middle tube's area.</summary>
    Small,

    /// <summary>The row for the middle tube.</summary>
    Medium,

    /// <summary>The row for half the middle tube's area.</summary>
    Large,
}
