using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;

namespace NanoTune.Tuning;

/// <summary>A tuning method: an experiment and a rule. A <see cref="TuneSupervisor"/> runs it, one tune at a time.</summary>
/// <remarks>
/// The supervisor calls <see cref="Prepare"/>, brings the process to the setpoint, and then calls <see cref="Step"/> in every scan and
/// <see cref="Work"/> between scans until <see cref="IsMeasured"/>. It fits a model to the loop's record, calls <see cref="Design"/>
/// until there are gains, and checks them. A method gives up by its <see cref="Verdict"/>.
/// </remarks>
public abstract class Tuner
{
    /// <summary>The method's name, as results give it.</summary>
    public abstract string Name { get; }

    /// <summary>Of a tuner that has not run: another like it. One that has run holds on to its experiment's memory.</summary>
    internal Tuner Copy() => (Tuner)MemberwiseClone();

    /// <summary>Whether the experiment has all it needs. <see cref="Step"/> is called until the next slice of work.</summary>
    internal abstract bool IsMeasured { get; }

    /// <summary>Why the experiment or the design has given up, if it has.</summary>
    internal abstract TuneReason Verdict { get; }

    /// <summary>The misfit beyond noise above which the experiment is worth repeating.</summary>
    internal virtual double MostMisfit => 0.25;

    /// <summary>The doubt about the model above which the experiment is worth going on with.</summary>
    internal virtual double MostDoubt => double.MaxValue;

    /// <summary>Allocates all that the experiment needs, and forgets any earlier one.</summary>
    internal abstract void Prepare(ExperimentLoop loop);

    /// <summary>Gives this scan's output, from the loop's deviation. It must not allocate.</summary>
    internal abstract int Step();

    /// <summary>Does one slice of the experiment's own work. False means that there was nothing to do.</summary>
    internal virtual bool Work() => false;

    /// <summary>Ends the experiment: adds what it measured to the result, and gives what holds the process from now on.</summary>
    internal abstract HoldController Conclude(TuneResult result);

    /// <summary>Does one slice of the design, from the result's model or the method's own measurements. Null means that there is more to do.</summary>
    internal abstract PidGains? Design(TuneResult result);

    /// <summary>The margins of a controller that is not the plain PID; null has the supervisor find those of the PID.</summary>
    internal virtual LoopMargins? OwnMargins => null;
}
