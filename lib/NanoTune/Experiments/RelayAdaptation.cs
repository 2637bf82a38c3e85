namespace NanoTune.Experiments;

/// <summary>Adjusts a relay's amplitude and bias at its switches.</summary>
internal sealed class RelayAdaptation
{
    /// <summary>Whether <see cref="Shrink"/> is due. Less force would stop a moving process later, so that waits until the peak has passed.</summary>
    public bool WantsLess;

    private const int SwitchesPerBiasChange = 4;

    private readonly ExperimentLoop _loop;
    private readonly RelayLevels _levels;
    private int _lastBiasChange;

    public RelayAdaptation(ExperimentLoop loop, RelayLevels levels)
    {
        _loop = loop;
        _levels = levels;
    }

    /// <summary>Adapts to the last three peaks, of which the relay holds two. True means that the oscillation will change markedly.</summary>
    public bool Adapt(Relay relay, int thirdLastPeak)
    {
        if (IsLopsided(relay))
        {
            _lastBiasChange = relay.Switches;
            _levels.Shift((int)((relay.Last.OutputSum + relay.BeforeLast.OutputSum) / relay.CycleScans) - _levels.Bias);
            return true;
        }

        if (relay.SteadySwitches >= SwitchesPerBiasChange && relay.Switches - _lastBiasChange >= SwitchesPerBiasChange)
        {
            int change = -relay.Side * BiasError(relay.BeforeLast.Peak, (relay.Last.Peak + thirdLastPeak) / 2, relay);
            if (change != 0)
            {
                _lastBiasChange = relay.Switches;
                _levels.Shift(change);
                return change > _levels.Amplitude / 4 || change < -_levels.Amplitude / 4;
            }
        }

        return !relay.KeepsAmplitude && AdaptAmplitude(relay);
    }

    /// <summary>Lowers the amplitude. False means that it is as low as it goes.</summary>
    public bool Shrink()
    {
        WantsLess = false;
        return _levels.Resize(_levels.Amplitude * 2 / 3);
    }

    // Halves this unequal leave no doubt, and the cycle's mean output is then a better bias.
    private bool IsLopsided(Relay relay)
    {
        int ratio = _loop.Arrival.IsAtRest ? 3 : 2;
        return relay.SteadySwitches >= 2 && relay.Switches >= ratio + 1 && (relay.Last.Scans / ratio > relay.BeforeLast.Scans || relay.BeforeLast.Scans / ratio > relay.Last.Scans);
    }

    // For a lag or an integrator with dead time, each peak is proportional to the distance of a level from the holding output.
    private int BiasError(int peak, int opposite, Relay relay)
    {
        int difference = peak - opposite;
        int sum = peak + opposite - relay.Hysteresis;

        // A switch can only fall on a scan, so the peaks of a short cycle differ by a scan's travel.
        int ignored = (sum / 16) + _loop.Sensor.Noise + _loop.Sensor.Resolution + ((peak + opposite) / relay.CycleScans * 2);
        return sum <= 0 || (difference <= ignored && difference >= -ignored) ? 0 : (int)((long)_levels.Amplitude * Signal.Clamp(difference, -sum / 2, sum / 2) / sum);
    }

    private bool AdaptAmplitude(Relay relay)
    {
        // Behind a dead time, a peak is the work of the level before the switch.
        int cause = relay.BeforeLast.Amplitude < relay.Last.Amplitude ? relay.BeforeLast.Amplitude : relay.Last.Amplitude;
        int swing = relay.Switches == 2 ? relay.Last.Peak : relay.Swing;
        long ideal = (long)cause * _loop.WantedSwing / (swing > 0 ? swing : 1);
        int now = _levels.Amplitude;
        if (ideal > now + (now / 2))
        {
            return _levels.Resize(ideal > 4L * now ? 4 * now : (int)ideal);
        }

        WantsLess = ideal < now / 2 && relay.SteadySwitches >= 1 && relay.Last.Peak > swing / 2 && relay.BeforeLast.Peak > swing / 2;
        return false;
    }
}
