namespace NanoTune.Identification;

/// <summary>Where each unknown of a fit lies in its array. A simpler structure uses only the first so many.</summary>
internal static class FitParameter
{
    public const int A0 = 0;
    public const int A1 = 1;
    public const int A2 = 2;

    /// <summary>The polynomial that stands for the process's state at the record's two ends.</summary>
    public const int Ends0 = 3, Ends1 = 4, Ends2 = 9;

    public const int Delay = 5;
    public const int A3 = 8;
    public const int Zero = 10;

    /// <summary>How much the holding output grew over the record.</summary>
    public const int Drift = 6;

    /// <summary>How far the output must turn back before the actuator follows.</summary>
    public const int Play = 7;

    /// <summary>The unknowns of each structure.</summary>
    public const int KnownDelay = 5, SecondOrder = 6, WithDrift = 7, WithPlay = 8, ThirdOrder = 10, All = 11;
}
