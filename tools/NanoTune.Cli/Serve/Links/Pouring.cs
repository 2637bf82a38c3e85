using NanoTune.Boards.Virtual;

namespace NanoTune.Cli.Serve.Links;

/// <summary>A hand that plugs a virtual tank's outlet and pours water in. It lets go once an output has moved.</summary>
internal sealed class Pouring(VirtualRig rig)
{
    // In percent of span a second: gentle enough not to pass for a false echo.
    private const double Pace = 15;

    private double[] _levels = [];
    private double[] _targets = [];
    private double[] _outputs = [];

    public bool IsHolding => _levels.Length > 0;

    /// <summary>What a ruler reads in each tank, in percent of span.</summary>
    public double[] Ruler => ForEach(rig.Plant.GetMeasurement);

    /// <summary>Brings tank 0 or 1 to a level in percent, or as near to it as the plant can rest.</summary>
    public void PourTo(int channel, double level)
    {
        if (!IsHolding)
        {
            (_levels, _targets, _outputs) = (Ruler, Ruler, ForEach(rig.Board.GetOutput));
        }

        _targets[channel] = level;
    }

    public void LetGo() => _levels = [];

    /// <summary>To be called after each scan.</summary>
    public void Hold()
    {
        if (_levels.SequenceEqual(_targets) && !ForEach(rig.Board.GetOutput).SequenceEqual(_outputs))
        {
            LetGo();
        }

        if (IsHolding)
        {
            double most = Pace * rig.Device.Period;
            _levels = ForEach(channel => Math.Clamp(_targets[channel], _levels[channel] - most, _levels[channel] + most));
            rig.Plant.Settle(_levels[0], _levels[^1]);
        }
    }

    private double[] ForEach(Func<int, double> value) => [.. Enumerable.Range(0, rig.Plant.Channels).Select(value)];
}
