using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>A relay test and then a relay-plus-delay test: two neighbouring points of the frequency response. It allocates only when created.</summary>
internal sealed class RelayDelayTest
{
    // The added delay is this fraction of the first period, which lowers the frequency by a tenth to a fifth.
    private const int DelaysPerCycle = 16;

    // While the oscillation grows into its added delay, its uneven peaks would mislead the bias. If it takes longer, the load is drifting.
    private const int PatientSwitches = 14;

    private readonly SteadyOscillation _oscillation;
    private int _patienceEnd;

    public RelayDelayTest(ExperimentLoop loop)
    {
        Relay = new Relay(loop);
        _oscillation = new SteadyOscillation(loop, Relay);
    }

    public Relay Relay { get; }

    /// <summary>The plain relay's point, once <see cref="IsMeasured"/>.</summary>
    public FrequencyPoint Plain { get; } = new();

    /// <summary>The point with the delay added, once <see cref="IsMeasured"/>.</summary>
    public FrequencyPoint Delayed => _oscillation.Point;

    public bool IsMeasured => Relay.Delay != 0 && _oscillation.IsMeasured;

    public TuneReason Verdict => _oscillation.Verdict;

    /// <summary>Whether the two points give a slope. They do not if a disturbance outweighed the delay.</summary>
    public bool HasSlope => 0 < Delayed.Frequency && Delayed.Frequency < Plain.Frequency && 0 < Plain.Magnitude && 0 < Delayed.Magnitude;

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        int output = Relay.Step();
        _oscillation.Step();
        Relay.IsAdapting = Relay.Switches >= _patienceEnd;
        return output;
    }

    /// <summary>Does one slice. False means that there was nothing to do.</summary>
    public bool Work()
    {
        if (Relay.Delay != 0 || !_oscillation.IsMeasured)
        {
            return _oscillation.Work();
        }

        Plain.Frequency = Delayed.Frequency;
        Plain.Magnitude = Delayed.Magnitude;
        Plain.Phase = Delayed.Phase;

        // A nonlinear process must see the same amplitude twice, or the slope would be that of its nonlinearity.
        Relay.KeepsAmplitude = true;
        Relay.IsAdapting = false;
        _patienceEnd = Relay.Switches + PatientSwitches;
        Relay.Delay = 1 + (Relay.CycleScans / DelaysPerCycle);
        if (!Relay.Shape.IsSquare)
        {
            // Beside its period, a near double integrator has so little dead time of its own that the whole delay would swing it past the limit.
            Relay.DelayedSwingLimit = 2 * (Relay.Swing + Relay.Hysteresis);
        }

        _oscillation.Restart();
        return true;
    }
}
