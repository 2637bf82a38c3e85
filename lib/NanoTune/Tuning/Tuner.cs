namespace NanoTune.Tuning;

/// <summary>A tuning method: an experiment and a rule. A <see cref="TuneSupervisor"/> runs it.</summary>
public abstract class Tuner
{
    /// <summary>The method's name, as results give it.</summary>
    public abstract string Name { get; }
}
