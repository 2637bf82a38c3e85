namespace NanoTune.Experiments;

/// <summary>A relay's two outputs, bias ± amplitude, kept within the output's limits and the amplitude that the user allows.</summary>
internal sealed class RelayLevels
{
    public int Bias;
    public int Amplitude;

    private readonly ExperimentLoop _loop;
    private readonly int _least;

    // The holding output that the user's amplitude is counted from.
    private int _anchor;

    public RelayLevels(ExperimentLoop loop)
    {
        _loop = loop;
        int range = loop.OutputMax - loop.OutputMin;
        _least = Signal.Clamp((loop.Amplitude < range ? loop.Amplitude : range) / 10, 1, Signal.Percent);
    }

    /// <summary>Whether the output's limits leave next to no room around the bias.</summary>
    public bool IsCramped => Room <= _least;

    private int Room => Bias - _loop.OutputMin < _loop.OutputMax - Bias ? Bias - _loop.OutputMin : _loop.OutputMax - Bias;

    /// <summary>Centres the relay on a new estimate of the holding output.</summary>
    public void Centre(int holding, int amplitude)
    {
        _anchor = holding;
        Set(holding, amplitude);
    }

    /// <summary>Moves the bias, giving up amplitude for as long as the first holding output remains credible.</summary>
    public void Shift(int change)
    {
        int offset = Bias + change - _anchor;
        if (!_loop.Arrival.IsAtRest || offset > _loop.Amplitude / 2 || offset < -_loop.Amplitude / 2)
        {
            _anchor = Bias + change;
        }

        Set(Bias + change, Amplitude);
    }

    /// <summary>Sets the amplitude, as far as allowed. False means that it hardly changed.</summary>
    public bool Resize(int amplitude)
    {
        int before = Amplitude;
        Set(Bias, amplitude);
        return Amplitude > before + (before / 8) || Amplitude < before - (before / 8);
    }

    private void Set(int bias, int amplitude)
    {
        Bias = Signal.Clamp(bias, _loop.OutputMin + _least, _loop.OutputMax - _least);
        int most = _loop.Amplitude - (Bias > _anchor ? Bias - _anchor : _anchor - Bias);
        if (_loop.Arrival.DeadZone != Signal.Invalid)
        {
            // A relay that dips into the dead zone would understate the gain.
            most = Signal.Clamp((Bias - _loop.Arrival.DeadZone) * 7 / 8, most / 5, most);
        }

        Amplitude = Signal.Clamp(Signal.Clamp(amplitude, 0, _loop.Arrival.MostAmplitude), _least, Signal.Clamp(most, _least, Room));
    }
}
