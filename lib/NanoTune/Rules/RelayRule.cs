namespace NanoTune.Rules;

/// <summary>The classic rules that give gains from the ultimate gain and period.</summary>
public enum RelayRule
{
    /// <summary>Ziegler and Nichols' PID.</summary>
    ZieglerNicholsPid,

    /// <summary>Ziegler and Nichols' PI.</summary>
    ZieglerNicholsPi,

    /// <summary>Pessen's PID for least IAE.</summary>
    Pessen,

    /// <summary>The "some overshoot" PID.</summary>
    SomeOvershoot,

    /// <summary>The "no overshoot" PID.</summary>
    NoOvershoot,
}
