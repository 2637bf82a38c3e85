namespace NanoTune.Tuning;

/// <summary>What a tune is doing. The numbers are also its Modbus codes.</summary>
public enum TunePhase
{
    /// <summary>No tune is running.</summary>
    Idle = 0,

    /// <summary>Measuring the noise, before anything is moved.</summary>
    Listening = 1,

    /// <summary>Bringing the measurement to the setpoint.</summary>
    Approaching = 2,

    /// <summary>Running the method's experiment.</summary>
    Experimenting = 3,

    /// <summary>Fitting a model to the experiment's record.</summary>
    Identifying = 4,

    /// <summary>Computing the gains.</summary>
    Designing = 5,

    /// <summary>Judging the gains against the model.</summary>
    Checking = 6,

    /// <summary>Letting the process come to rest before the new gains take over.</summary>
    Settling = 7,
}
