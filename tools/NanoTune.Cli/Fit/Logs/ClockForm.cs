namespace NanoTune.Cli.Fit.Logs;

/// <summary>The fields of a clock time.</summary>
internal enum ClockForm
{
    /// <summary>A date with no clock.</summary>
    None,

    /// <summary>14:05:09, or 14:05 beside a date or PM.</summary>
    FromHours,

    /// <summary>05:09.2.</summary>
    FromMinutes,

    /// <summary>14:05, which could be either. It is read as minutes and seconds.</summary>
    TwoFields,
}
