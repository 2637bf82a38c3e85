namespace NanoTune.Pairs;

/// <summary>A method for two loops that has an experiment of its own. A <see cref="PairSupervisor"/> runs it once it has a model and both loops are at their setpoints.</summary>
public abstract class PairTuner
{
    /// <summary>The method's name, as results give it.</summary>
    public abstract string Name { get; }

    /// <summary>Whether the pair's results hold the gains.</summary>
    internal bool IsDone { get; set; }

    /// <summary>Starts with both loops open at their holding outputs.</summary>
    internal abstract void Begin(LoopPair pair, PairSweep sweep);

    /// <summary>Sets this scan's output of any open loop. It must not allocate.</summary>
    internal abstract void Step();

    /// <summary>Does one slice. False means that there was nothing to do.</summary>
    internal abstract bool Work();
}
