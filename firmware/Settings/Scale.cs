using NanoTune.Numerics;
using NanoTune.Text;

namespace NanoTune.Firmware;

/// <summary>A loop's engineering units. Only the console uses them; everything behind it works in percent of span.</summary>
internal sealed class Scale
{
    /// <summary>Enough digits to keep what a person types, and few enough to hide the rounding of a conversion.</summary>
    public const int Digits = 12;

    public const string UnitNames = "% mm cm m in ft ml l m3 ml/min l/min l/h m3/h gpm pa kpa mbar bar psi degc degf v ma ph rpm kg units";

    private readonly double _low;
    private readonly double _width = 100;
    private readonly int _unit;

    /// <summary>Takes the units of a loop, or percent for loop 0.</summary>
    public Scale(SettingValues values, int loop)
    {
        if (loop != 0)
        {
            _low = values[loop, LoopKey.SpanLow];
            _width = values[loop, LoopKey.SpanHigh] - _low;
            _unit = (int)values[loop, LoopKey.Unit];
        }
    }

    public string Unit => _unit == 0 ? "%" : UnitNames.Split(' ')[_unit];

    public double FromPercent(double percent, Traits traits)
    {
        if (!Converts(traits))
        {
            return percent;
        }

        // Where the span crosses zero, nothing but rounding is left of the sum.
        double value = (percent * _width / 100) + Offset(traits);
        return Elementary.Abs(value) < _width * 1e-12 ? 0 : value;
    }

    public double ToPercent(double value, Traits traits) =>
        Converts(traits) ? NumberText.Round((value - Offset(traits)) * 100 / _width, NumberText.ExactDigits) : value;

    /// <summary>A measurement or setpoint, to about a ten-thousandth of the span.</summary>
    public string Format(int signal) =>
        NumberText.Fixed(FromPercent(Signal.ToPercent(signal), Traits.Level), _width < 0.5 ? 6 : _width < 5 ? 4 : _width < 50 ? 3 : 2);

    // A span of zero can stand in an import, until the check at its end refuses it.
    private bool Converts(Traits traits) => (traits & (Traits.Level | Traits.Distance)) != 0 && _width != 0 && (_low != 0 || _width != 100);

    private double Offset(Traits traits) => (traits & Traits.Level) != 0 ? _low : 0;
}
