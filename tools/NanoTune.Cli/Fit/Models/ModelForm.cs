namespace NanoTune.Cli.Fit.Models;

/// <summary>The models that are fitted. Each also has a gain and a dead time.</summary>
internal enum ModelForm
{
    /// <summary>1/(lag·s + 1).</summary>
    FirstOrder,

    /// <summary>1/(lag·s·(minorLag·s + 1) + 1), which has two lags or rings.</summary>
    SecondOrder,

    /// <summary>1/(s·(minorLag·s + 1)).</summary>
    Integrating,
}
